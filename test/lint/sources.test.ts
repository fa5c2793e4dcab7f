import fc from "fast-check";
import { expect, test } from "vitest";
import { tokenize } from "../../src/lint/syntax/sql-tokens.ts";
import { lintSnippet, lintText } from "../support/lint.ts";

const COLLECT = 'spark.table("t").collect()';
const LARGE = { a: "large", b: "large", t: "large" };
const places = async (name, text) => {
  const { findings, warnings } = await lintText(name, text, LARGE);
  return [...findings.map(({ cell, line, column }) => [cell, line, column].filter(Boolean).join(":")), ...warnings];
};
const notebook = (...cells) =>
  JSON.stringify({ cells: cells.map(([cell_type, text]) => ({ cell_type, source: text.split(/(?<=\n)/) })) }, null, 1);

test("a Jupyter notebook gives the cell and its line, through magics and from cell to cell", async () => {
  const text = notebook(
    ["markdown", COLLECT],
    ["code", '%pip install x\nif a:\n    !ls\ndf = spark.table("t")'],
    ["code", "%%time\n\n%time df.toPandas()"],
    ["code", "%%sql\nSELECT *\nFROM a CROSS JOIN b"],
    ["code", `%%bash\n${COLLECT} )`],
  );
  expect(await places("n.ipynb", text)).toEqual(["3:3:10", "4:3:8"]);
});

test("a Databricks notebook gives the cell and the line of the file", async () => {
  const cells = [
    "-- MAGIC %md\n-- MAGIC a CROSS JOIN b",
    `-- MAGIC %python\n-- MAGIC ${COLLECT}`,
    "SELECT * FROM a, b",
  ];
  const text = `-- Databricks notebook source\n${cells.join("\n\n-- COMMAND ----------\n\n")}`;
  expect(await places("n.sql", text)).toEqual(["2:8:27", "3:12:16"]);
});

test.each([
  ["# -*- coding: cp1252 -*-\n", " ", "2:5:25"],
  ["", "\u00a0", "2:4:25"],
])("a Databricks notebook is read under %j and with %j for a space", async (top, space, place) => {
  const line = "# MAGIC SELECT * FROM a CROSS JOIN b".replaceAll(" ", space);
  const text = `${top}# Databricks notebook source\n# COMMAND ----------\n# MAGIC %sql\n${line}`;
  expect(await places("n.py", text)).toEqual([place]);
});

test.each([
  ["a.py", 'spark.sql(f"""\n  SELECT {x} FROM a\n  CROSS JOIN b""")', "3:3"],
  ["a.py", 'q = "SELECT *\\n" \\\n  "FROM a, b"\nspark.sql(q)', "2:10"],
  ["a.scala", 'spark.sql(s"""SELECT *\n  |FROM $t a\n  |CROSS JOIN b""".stripMargin)', "3:4"],
  ["A.java", 'class A { void f() { spark.sql("SELECT * FROM a "\n+ "CROSS JOIN b"); } }', "2:4"],
  ["a.py", `s = "é😀"; ${COLLECT}`, "1:29"],
])("a finding inside a string keeps its place: %s %j", async (name, text, place) => {
  expect(await places(name, text)).toEqual([place]);
});

test.each([
  ["pandas", "import pandas as pd, pyspark\ndf = pd.read_csv('a')\ndf.join(df).count() > 0\ndf.sort('a').join(df)"],
  ["Polars", "import polars as pl, pyspark\ndef f(df: pl.DataFrame):\n    return df.join(df, how='cross').collect()"],
  ["Snowpark", "import snowflake.snowpark, pyspark\ndef f(df):\n    return df.crossJoin(df).toPandas()"],
  ["a class of the file", "import pyspark\nclass T:\n    def toPandas(self): pass\ndef f(t):\n    return t.toPandas()"],
  ["a test", `def test_rows(spark):\n    assert ${COLLECT} == []`],
  ["a test class", `class TestRows:\n    def test_first(self, spark):\n        ${COLLECT}`],
  ["a stream", 'spark.readStream.json("p").coalesce(1)'],
])("nothing is flagged in %s", async (_, text) => {
  expect(await places("a.py", text)).toEqual([]);
});

test.each([
  [`${COLLECT}  # sparkwright: ignore`, 0],
  [
    `# sparkwright: ignore cross-join, unbounded-collect -- it is small\n(spark.table("t")\n  .collect())\n${COLLECT}`,
    1,
  ],
  [`${COLLECT}\n# sparkwright: ignore-file unbounded-collect`, 0],
  [`${COLLECT}  # sparkwright: ignore cross-join`, 1],
  [`x = "# sparkwright: ignore"; ${COLLECT}`, 1],
  ['spark.sql("""SELECT * FROM a\nCROSS JOIN b -- sparkwright: ignore\n""")', 0],
])("%j leaves %i", async (text, count) => {
  expect(await places("a.py", text)).toHaveLength(count);
});

test("a Databricks export that has lost the word MAGIC is read", async () => {
  const text = "# Databricks notebook source\n# DBTITLE 1,Pairs\n %sql\n SELECT * FROM a CROSS JOIN b";
  expect(await places("n.py", text)).toEqual(["1:4:18"]);
});

test("Glue's magics and settings are no syntax error", async () => {
  const text = notebook(["code", '%glue_version 4.0\n%%configure\n{\n  "--conf": "a=b"\n}'], ["code", COLLECT]);
  expect(await places("n.ipynb", text)).toEqual(["2:1:18"]);
});

test("a notebook shows the last value of a cell, and no other", async () => {
  const text = notebook(["code", 'df = spark.table("t")\ndf.drop("a")\ndf.drop("b")']);
  expect(await places("n.ipynb", text)).toEqual(["1:2:4"]);
});

test("a job is not a test for a function or a file that is named like one", async () => {
  expect(await places("ab_test.py", `def assign(spark):\n    return ${COLLECT}`)).toHaveLength(1);
  expect(await places("job.py", `import unittest\n${COLLECT}`)).toHaveLength(1);
  expect(await places("stats.py", `def test_normality(spark):\n    return ${COLLECT}`)).toHaveLength(1);
});

test.each([
  ["a.py", 'spark.sql(f"SELECT * FROM a CROSS JOIN b WHERE a.x > 1 {more} {order}")'],
  ["a.py", 'spark.sql("SELECT * FROM {} CROSS JOIN {name}".format("a", name="b"))'],
  ["a.sql", "{%- set columns -%}\na INT, b INT\n{%- endset -%}\nSELECT * FROM a"],
  ["a.hql", "SELECT {% if x %} a.x, {% endif %} a.y FROM a CROSS JOIN b"],
])("a query with placeholders is read: %s %j", async (name, text) => {
  const { warnings, notes } = await lintText(name, text, LARGE);
  expect([...warnings, ...notes]).toEqual([]);
});

test.each([
  ["a.sql", "SELEC 1", /a\.sql, line 1: a syntax error/],
  ["a.py", "# Databricks notebook source\n# MAGIC %run ../gone", /Not followed: %run of 1 notebook .*gone/],
  ["a.py", "spark.sql(query)", /Not linted: 1 query whose text is known only .*a\.py:1/],
  ["a.py", 'spark.sql("SELECT * FROM FROM a")', /a\.py, line 1: this query has a syntax error/],
  ["a.py", 'spark.sql(f"SELECT ( {x} FROM a WHERE")', /a\.py, line 1: this query's placeholders/],
  ["a.sql", "SELECT * FROM a CROSS JOIN UNNEST(xs)", /Not linted: 1 file of SQL for another database/],
  ["test_a.py", `def test_a(spark):\n    ${COLLECT}`, /Only settings are checked in 1 test file/],
])("what is passed over is named: %s %j", async (name, text, said) => {
  const { findings, warnings, notes } = await lintText(name, text, LARGE);
  expect([findings, [...warnings, ...notes]]).toEqual([[], [expect.stringMatching(said)]]);
});

test("a misspelt rule in a comment is named", async () => {
  expect(await places("a.sql", "-- sparkwright: ignore cross-jion\nSELECT 1")).toEqual([
    expect.stringContaining('Did you mean "cross-join"'),
  ]);
});

test.each([
  ["SparkSession.builder.config('spark.executor.memory', '8 GB')", ["invalid-value"]],
  ["spark.conf.set('spark.sql.shufle.partitions', 8)", ["misspelt-key"]],
  ["SparkConf().setAll([('spark.storage.memoryFraction', '0.5')])", ["removed-key"]],
  ["SparkSession.builder.config('spark.task.cpus', 4).config('spark.executor.cores', 2)", ["cannot-start"]],
  ["SparkSession.builder.config('spark.task.cpus', 4).config('spark.memory.offHeap.size', '1g')", []],
  ["SparkSession.builder.config('spark.executor.memory', f'{n}g').config('spark.sql.ansi.enabled', True)", []],
])("the rules of check judge %s", async (code, rules) => {
  expect((await lintSnippet("py", code)).map(({ rule }) => rule)).toEqual(rules);
});

test("SQL's tokens cover every character that is no space, in order", () => {
  const sql = fc.string({ unit: fc.constantFrom(..."ab1 '\"`\\-/*+;(){}$\n.é") });
  fc.assert(
    fc.property(sql, (text) => {
      const rejoined = tokenize(text).map(({ start, end }) => text.slice(start, end));
      expect(rejoined.join("").replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
    }),
  );
});

test.each([
  "def size: Int = $(param)",
  "val f = xs.map { x ⇒ for (y ← x) yield y }",
  "val f = { row: Map[Int, A.B] => row.size }",
])("Scala's %j is read", async (code) => {
  expect(await places("a.scala", `class A {\n  ${code}\n  ${COLLECT}\n}\n`)).toEqual(["3:20"]);
});

test("Scala is read however it is indented between braces", async () => {
  const text = `object A {\n    val a = 1\n\n    def f(): Int = {\n      1\n    }\n\n  def g() = {\n    ${COLLECT}\n  }\n}\n`;
  expect(await places("a.scala", text)).toEqual(["9:22"]);
});
