import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FIX_SAMPLES, withFix } from "../../lab/lint/fixes.ts";
import { LINT_RULES } from "../../src/lint/rules/index.ts";
import { lintSnippet } from "../support/lint.ts";

test("the lab has a sample for every rule that writes a fix", () => {
  const source = (id) => readFileSync(new URL(`../../src/lint/rules/${id}.ts`, import.meta.url), "utf8");
  const writing = LINT_RULES.map(({ id }) => id).filter((id) => /\bedit\b/.test(source(id)));
  expect([...new Set(FIX_SAMPLES.map(({ rule }) => rule))].sort()).toEqual(writing.sort());
});

test.each(FIX_SAMPLES)("the fix of $rule in $language leaves no fix to make: $flagged", async (sample) => {
  const { better } = await withFix(sample);
  await expect(withFix({ ...sample, flagged: better })).rejects.toThrow("shows no fix");
});

test.each([
  ["py", "peaks = rdd.map(f).groupByKey().mapValues(max)", "peaks = rdd.map(f).reduceByKey(max)"],
  ["py", "if ok:\n    if df.count() > 0: pass", "if not df.isEmpty(): pass"],
  ["py", "j = df.join(other, 'k')\nj.count()\nj.write.csv('x')", "j = df.join(other, 'k').cache()"],
  ["scala", "val n = rdd.collect().length", "val n = rdd.count().toInt"],
])("%s: %j is shown as the user's own line", async (language, code, shown) => {
  expect((await lintSnippet(language, code)).map((finding) => finding.code)).toEqual([shown]);
});

test.each([
  ["py", "df.toPandas()"],
  ["py", "ok = not df.count() > 0"],
  ["py", "j = df.distinct().withColumn('at', F.current_timestamp())\nj.write.csv('x')\nj.write.csv('y')"],
  ["py", "n = sc.accumulator(0)\nr = rdd.map(lambda x: n.add(1))\nr.count()\nr.count()"],
  ["py", "j = df.distinct()\nfor c in 'ab'.split('b'):\n    j = j.drop(c)\nj.write.csv('x')\nj.write.csv('y')"],
  ["py", "j = df.distinct().cache()\nj.count()\nj.unpersist()\nj.write.csv('x')"],
  ["scala", 'val r = sc.sequenceFile("s").filter(ok)\nr.count()\nr.count()'],
  ["scala", "rdd.map(pair).groupByKey().mapValues(_.sum)"],
  ["py", "spark.read.csv('p', sep=';', inferSchema=True)"],
  ["py", "rdd.groupByKey().mapValues(lambda vs: sum(vs) / len(vs))"],
  ["py", "rdd.groupByKey(7).mapValues(sum)"],
  ["py", "def max(vs):\n    return len(vs)\nrdd.groupByKey().mapValues(max)"],
  ["py", "n = len(rdd.collectAsMap())"],
  ["py", "for c in df.columns:\n    df = df.withColumn(c, F.col(c) / F.col('total'))"],
  ["py", "for c in df.columns:\n    df = df.withColumn(c, F.col(c) / df.total)"],
  ["py", "total = F.col('total')\nfor c in df.columns:\n    df = df.withColumn(c, F.col(c) / total)"],
  ["py", "for c in df.columns:\n    df = df.withColumn(c, scaled(F.col(c)))"],
  ["py", "for c in df.columns:\n    df = df.withColumn(c, F.trim(c))\n    print(c)"],
  ["py", "for c in cols:\n    df = df.withColumn(c, F.col(c) + 1)"],
  ["scala", 'val j = df join other.distinct\nj.count\nj.write.csv("x")'],
])("%s: no fix is shown for %j, where one could change the result", async (language, code) => {
  const findings = await lintSnippet(language, code);
  expect(findings.length).toBeGreaterThan(0);
  expect(findings.flatMap((finding) => finding.code ?? [])).toEqual([]);
});
