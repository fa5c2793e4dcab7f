import { expect, test } from "vitest";
import { lintText } from "../support/lint.ts";

const GLUE = `from awsglue.context import GlueContext
from awsglue.dynamicframe import DynamicFrame
from awsglue.transforms import *
glue = GlueContext(sc)
`;
const TRIPS = 'glue.create_dynamic_frame.from_catalog(database="lake", table_name="trips")';
const write = (frame, path) =>
  `glue.write_dynamic_frame.from_options(frame=${frame}, connection_options={"path": "${path}"})`;
const warnings = async (name, code) =>
  (await lintText(name, code)).findings.filter(({ severity }) => severity === "warning").map(({ rule }) => rule);

test.each([
  [`${TRIPS}.toDF().toPandas()`, ["unbounded-collect"]],
  ['glue.create_data_frame_from_catalog("lake", "trips").toPandas()', ["unbounded-collect"]],
  [
    'glue.create_dynamic_frame.from_options("s3", {"paths": ["s3://b/trips/"]}).toDF().toPandas()',
    ["unbounded-collect"],
  ],
  ['glue.create_dynamic_frame.from_catalog("trips", "zone_codes").toDF().toPandas()', []],
  [write(`ApplyMapping.apply(frame=${TRIPS}, mappings=m).resolveChoice().coalesce(1)`, "o"), ["single-partition"]],
  [
    `j = Join.apply(${TRIPS}, ${TRIPS}, "a", "b")\n${write("j", "a")}\nglue.getSink(path="b").writeFrame(j)`,
    ["missing-cache"],
  ],
  [
    `j = ${TRIPS}.toDF().distinct().cache()\nd = DynamicFrame.fromDF(j, glue, "d")\n${write("d", "a")}\n${write("d", "b")}`,
    [],
  ],
])("Glue: %s", async (code, rules) => {
  expect(await warnings("job.py", GLUE + code)).toEqual(rules);
});

test("Glue in Scala", async () => {
  const code = `import com.amazonaws.services.glue.{DynamicFrame, GlueContext}
object Job { def main(): Unit = {
  val glue = new GlueContext(sc)
  val trips = glue.getCatalogSource(database = "lake", tableName = "trips").getDynamicFrame().toDF()
  glue.getSinkWithFormat("s3", options).writeDynamicFrame(DynamicFrame(trips.coalesce(1), glue))
} }`;
  expect(await warnings("Job.scala", code)).toEqual(["single-partition"]);
});

test.each([
  ["model = forest.fit(rows)\nmodel.transform(rows).write.parquet('x')", ["missing-cache"]],
  ["train, test = rows.randomSplit([0.8, 0.2])\nscore.evaluate(forest.fit(train).transform(test))", ["missing-cache"]],
  ["rows.count()\nDeltaTable.forName(spark, 't').merge(rows, 'a = b').execute()", ["missing-cache"]],
  ["forest.fit(rows.cache())", []],
  ["forest.fit(rows.limit(9).toPandas())", []],
])("MLlib and Delta: %s", async (code, rules) => {
  expect(await warnings("job.py", `rows = spark.table("orders").distinct()\n${code}`)).toEqual(rules);
});
