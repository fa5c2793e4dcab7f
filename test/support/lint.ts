import { expect, test } from "vitest";
import { readGrammar } from "../../src/host/grammars.ts";
import { lintFiles } from "../../src/lint/lint-files.ts";
import { statedSizes } from "../../src/lint/sizes/known.ts";
import { createParsers } from "../../src/lint/syntax/parser.ts";

export const parserFor = createParsers(readGrammar);

/** Lints files, given as texts by their names, with every rule as it comes. */
export async function lintTexts(texts, sizes = {}) {
  const sources = Object.entries(texts).map(([name, text]) => ({ name, read: () => text }));
  const options = {
    isOff: () => false,
    thresholdsOf: (rule) => rule.thresholds,
    sizes: statedSizes(sizes),
    withLog: false,
  };
  const linted = await lintFiles(sources, parserFor, options);
  return { ...linted, located: linted.findings, findings: linted.findings.map(({ finding }) => finding) };
}

export const lintText = (name, text, sizes = {}) => lintTexts({ [name]: text }, sizes);

/** Each gives a snippet `spark`, `sc`, two large DataFrames (`df`, `other`) and a large RDD (`rdd`). */
const PROGRAMS = {
  py: (code) => `from pyspark.sql import SparkSession, DataFrame, Window, functions as F
from pyspark.sql.functions import udf
from pyspark import SparkConf, SparkContext
df = spark.read.parquet("a"); other = spark.table("b"); rdd = sc.textFile("c")
${code}\n`,
  scala: (code) => `import org.apache.spark.sql._
import org.apache.spark.sql.functions._
object Job { def run(spark: SparkSession, sc: SparkContext, names: Seq[String]): Unit = {
var df = spark.read.parquet("a"); val other = spark.table("b"); var rdd = sc.textFile("c")
${code}\n()\n}}\n`,
  java: (code) => `import org.apache.spark.sql.*;
import static org.apache.spark.sql.functions.*;
class Job { void run(SparkSession spark, JavaSparkContext sc, List<String> names) {
Dataset<Row> df = spark.read().parquet("a"), other = spark.table("b"); JavaRDD<String> rdd = sc.textFile("c");
${code}\n}}\n`,
  sql: (code) => code,
};

/** As a project file would state them. */
const LARGE = { a: "large", b: "large", c: "large", p: "large", t: "large" };

export async function lintSnippet(language, code) {
  const { findings, warnings } = await lintText(`job.${language}`, PROGRAMS[language](code), LARGE);
  expect(warnings).toEqual([]);
  return findings;
}

/** By language, snippets that get one finding of the rule at a severity, and `quiet` ones that get none. */
export function ruleCases(rule, languages) {
  for (const [language, outcomes] of Object.entries(languages)) {
    for (const [outcome, snippets] of Object.entries(outcomes)) {
      test.each(snippets)(`${rule}, ${language}, ${outcome}: %s`, async (code) => {
        const found = (await lintSnippet(language, code)).filter((finding) => finding.rule === rule);
        expect(found.map(({ severity }) => severity)).toEqual(outcome === "quiet" ? [] : [outcome]);
      });
    }
  }
}
