// biome-ignore-all lint/suspicious/noTemplateCurlyInString: SQL has variables of this form.
import { expect, test } from "vitest";
import { lintText } from "../support/lint.ts";

/** "large" is a warning, "unknown" is info, and "small" is no finding. */
async function sizeOf(rows, sizes = {}) {
  const { findings } = await lintText("job.py", `from pyspark.sql import functions as F\n${rows}.toPandas()`, sizes);
  const severity = findings.find(({ rule }) => rule === "unbounded-collect")?.severity;
  return { warning: "large", info: "unknown" }[severity] ?? "small";
}

test.each([
  ["large", "spark.table('shop.orders')"],
  ["large", "spark.table('fact_stock')"],
  ["large", "spark.read.parquet(f'{root}/raw/page_views/day={day}/*.parquet')"],
  ["large", "spark.read.parquet('%s/payments' % root)"],
  ["large", "spark.read.parquet(args.events_path)"],
  ["large", "spark.read.csv('s3://bucket/trips.csv')"],
  ["large", "spark.sql('SELECT * FROM ${clicks_table}')"],
  ["large", "sales = spark.read.parquet(path)\nsales"],
  ["large", "spark.table('widgets').repartition(800)"],
  ["large", "spark.table('orders').filter('day > 7 AND shop IS NOT NULL')"],
  ["unknown", "spark.table('widgets')"],
  ["unknown", "spark.read.parquet(path)"],
  ["unknown", "spark.read.csv('data/trips.csv')"],
  ["unknown", "spark.read.parquet('src/test/orders')"],
  ["unknown", "spark.read.parquet('s3://orders/widgets')"],
  ["unknown", "spark.table('daily_sales')"],
  ["unknown", "spark.table('etl_logs')"],
  ["unknown", "spark.table('customer_view')"],
  ["unknown", "spark.read.parquet('/lake/main_summary/day=1')"],
  ["unknown", "spark.table('orders').filter(F.col('shop').isNull())"],
  ["unknown", "spark.table('orders').join(spark.table('x'), 'k', 'left_anti')"],
  ["unknown", "spark.table('orders').groupBy('customer_id').count()"],
  ["unknown", "bad_rows = spark.table('orders').filter('a > b')\nbad_rows"],
  ["small", "spark.table('order_types')"],
  ["small", "spark.table('ref_orders')"],
  ["small", "spark.read.csv(f'{out}/weekly_report.tsv')"],
  ["small", "spark.read.json(args['tables_dict_path'])"],
])("%s: %s", async (size, rows) => {
  expect(await sizeOf(rows)).toBe(size);
});

test.each([
  ["large", "spark.table('shop.Widgets')", { widgets: "large" }],
  ["large", "spark.table('shop.job_config')", { "shop.*": "large" }],
  ["small", "spark.table('shop.orders')", { "shop.*": "large", "shop.orders": "small" }],
  ["large", "config = spark.read.parquet(f's3://lake/raw/{name}')\nconfig", { "s3://lake/raw/": "large" }],
  ["large", "spark.read.parquet(f'{root}/widgets/day=1')", { widgets: "large" }],
  ["unknown", "spark.table('old_widgets')", { widgets: "large" }],
  ["unknown", "spark.table('widgets.parts')", { widgets: "large" }],
])("%s: %s with %j", async (size, rows, sizes) => {
  expect(await sizeOf(rows, sizes)).toBe(size);
});
