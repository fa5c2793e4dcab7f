import { readGrammar } from "../../src/host/grammars.ts";
import { lintFiles } from "../../src/lint/lint-files.ts";
import { createParsers } from "../../src/lint/syntax/parser.ts";
import type { Example } from "./examples.ts";

type Sample = Omit<Example, "better">;

const HEADS: Record<string, string> = {
  python: 'from pyspark.sql import functions as F\norders = spark.read.parquet("orders")\n',
  scala: 'import org.apache.spark.sql.functions._\nval orders = spark.read.parquet("orders")\n',
  java: 'Dataset<Row> orders = spark.read().parquet("orders");\n',
};
const EXTENSIONS: Record<string, string> = { python: "py", scala: "scala", java: "java" };
const PYTHON_PAIRS = 'pairs = sc.textFile("words").zipWithIndex()\n';
const SCALA_PAIRS = 'val pairs = sc.textFile("words").zipWithIndex()\n';

const samples = (rule: string, byLanguage: Record<string, string[]>): Sample[] =>
  Object.entries(byLanguage).flatMap(([language, programs]) =>
    programs.map((program) => ({ rule, language, flagged: `${HEADS[language]}${program}\n` })),
  );

/** A program for each kind of fix that lint writes. Each leaves what it computes in `result`. */
export const FIX_SAMPLES: Sample[] = [
  ...samples("missing-cache", {
    python: [
      'totals = (\n    orders.groupBy("shop")\n    .count()\n)\nresult = totals.count(), sorted(totals.collect())',
    ],
    scala: [
      'val shops = orders.select("shop").distinct\nval result = (shops.count, shops.collect().map(_.toString).sorted.toSeq)',
    ],
    java: [
      'Dataset<Row> shops = orders.select("shop").distinct();\nObject result = shops.count() + " " + shops.orderBy("shop").collectAsList();',
    ],
  }),
  ...samples("unused-cache", {
    python: ['result = orders.filter("amount > 9") \\\n    .cache() \\\n    .count()'],
    scala: ['val result = orders.filter($"amount" > 9).persist().count()'],
    java: ['Object result = orders.filter("amount > 9").cache().count();'],
  }),
  ...samples("count-for-emptiness", {
    python: ["== 0", "!= 0", "> 0", ">= 1", "< 1", "<= 0"].flatMap((test) =>
      [9, 999].map((least) => `result = orders.filter("amount > ${least}").count() ${test} and 7`),
    ),
    scala: [
      'val result = orders.filter($"amount" > 9).count > 0',
      'val result = orders.filter($"amount" > 999).count() == 0',
    ],
    java: ['Object result = orders.filter("amount > 9").count() != 0;'],
  }),
  ...samples("collect-then-reduce", {
    python: ["result = len(orders.collect())", "result = len(orders.rdd.collect())"],
    scala: ["val result = orders.collect().length"],
  }),
  ...samples("group-by-key", {
    python: ["sum", "max", "min", "len"].map(
      (reduction) => `${PYTHON_PAIRS}result = pairs.groupByKey().mapValues(${reduction})`,
    ),
    scala: ["size"].map(
      (reduction) => `${SCALA_PAIRS}val result = pairs.groupByKey().mapValues(_.${reduction}).collect().toMap`,
    ),
  }),
  ...samples("driver-reduce", {
    python: ['result = sc.textFile("words", 3).map(set).reduce(lambda a, b: a.union(b))'],
    scala: ['val result = sc.textFile("words", 3).map(_.toSet).reduce((a, b) => a.union(b))'],
  }),
  ...samples("with-column-in-loop", {
    python: [
      'for name in orders.columns:\n    orders = orders.withColumn(name, F.col(name).cast("string"))\nresult = orders',
      'for name in ["id", "day", "amount", "new", "newer"]:\n    orders = orders.withColumn(name, F.lit(None))\nresult = orders.columns, orders.first()',
    ],
  }),
];

const parserFor = createParsers(readGrammar);

/** Lints a sample, and makes the change that its finding shows. */
export async function withFix(sample: Sample): Promise<Example> {
  const { rule, language, flagged } = sample;
  const before =
    language === "java" ? "import org.apache.spark.sql.*;\nclass Job { void run(SparkSession spark) {\n" : "";
  const text = before ? `${before}${flagged}}}\n` : flagged;
  const { findings } = await lintFiles([{ name: `job.${EXTENSIONS[language]}`, read: () => text }], parserFor, {
    isOff: (id) => id !== rule,
    thresholdsOf: ({ thresholds = {} }) => thresholds,
    sizes: () => undefined,
    withLog: false,
  });
  const edit = findings[0]?.edit;
  if (!edit) throw new Error(`${rule} shows no fix for:\n${flagged}`);
  const better = flagged.slice(0, edit.start - before.length) + edit.text + flagged.slice(edit.end - before.length);
  return { ...sample, better };
}
