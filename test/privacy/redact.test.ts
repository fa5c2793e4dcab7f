import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { analyzeRun } from "../../src/advice/analysis.ts";
import { loadRun } from "../../src/host/load-run.ts";
import { Redactor, redactRun } from "../../src/privacy/redact.ts";
import { operatorsOf } from "../../src/run/plan.ts";
import { sparkwright } from "../support/cli.ts";
import { fixture } from "../support/logs.ts";
import { privateIn, privateLog } from "../support/private-log.ts";
import { scratch } from "../support/scratch.ts";
import { log, node, scan, scanQuery, times } from "../support/synthetic-log.ts";

const privateRun = await loadRun(Buffer.from(privateLog()));
const redactor = () => new Redactor([privateRun]);
const unnumbered = (text) => text.replace(/(user|host|path|value)_\d+/g, "$1");

async function redactedPlan(text, name = text.split(/[ (]/)[0]) {
  const source = node("Scan", "FileScan parquet [name#1,pay#2L]");
  const { queries } = redactRun(await loadRun(scanQuery(log(), [{}], source, [name, text]).end().bytes));
  return queries[0].plan.text;
}

test.each([
  ["run by jdoe on node1", "run by user on host"],
  ["Lost task 1.0 (TID 5) (w7 executor 2)", "Lost task 1.0 (TID 5) (host executor 2)"],
  ["mail a.b@example.org", "mail user"],
  ["Permission denied: user=msmith, access=WRITE", "Permission denied: user=user, access=WRITE"],
  ["Failed to connect to db7/10.1.2.3:7337", "Failed to connect to host/host:7337"],
  ["to fe80::1ff:fe23:4567 or db.acme.com or pg-main:5432", "to host or host or host:5432"],
  ["java.net.UnknownHostException: warehouse", "java.net.UnknownHostException: host"],
  ["no file s3a://bucket/day=3/x.parquet, nor C:\\data\\x", "no file s3a://path.parquet, nor path"],
  ["no file /data/customer=acme/part-0 or logs/app", "no file /path or path"],
  ["url jdbc:oracle:thin:@db:1521:orcl", "url jdbc:oracle:path"],
  ["count at /home/x/my jobs/etl.py:12", "count at /path.py:12"],
  [
    "SELECT a1 FROM t WHERE b = 'it''s' AND c > 4.5e3 AND d = \"x\"",
    "SELECT a1 FROM t WHERE b = 'value' AND c > value AND d = \"value\"",
  ],
  ["select * from t where b = 'cut sho...", "select * from t where b = 'value"],
  ["failed: Filter (name#1 = Ada)", "failed: Filter (name#1 = value)"],
])("%s", (text, expected) => {
  expect(unnumbered(redactor().text(text))).toBe(expected);
});

test.each([
  "java.lang.OutOfMemoryError: Java heap space\n\tat java.base/java.util.Arrays.copyOf(Arrays.java:3537)",
  "Container is running beyond the 'PHYSICAL' memory limit. Exit status: 137",
  "select at Job.scala:42",
  "It can't be read and won't be: I/O error in Spark 3.5.1",
])("keeps %s", (text) => {
  expect(redactor().text(text)).toBe(text);
});

test.each([
  ["Filter (isnotnull(name#1) AND (name#1 = Ada Lovelace))", "Filter (isnotnull(name#1) AND (name#1 = value))"],
  ["Filter Contains(name#1, Brand#23)", "Filter Contains(name#1, value)"],
  ["Filter name#1 IN (UK,Brand#23)", "Filter name#1 IN (value,value)"],
  [
    "Filter (StartsWith(name#1, Ad) OR (pay#2L >= 2024-01-31 10:00:00))",
    "Filter (StartsWith(name#1, value) OR (pay#2L >= value))",
  ],
  [
    "Project [north AS region#3, (pay#2L * 1.19) AS gross#4]",
    "Project [value AS region#3, (pay#2L * value) AS gross#4]",
  ],
  [
    "Exchange hashpartitioning(name#1, 200), ENSURE_REQUIREMENTS, [plan_id=7]",
    "Exchange hashpartitioning(name#1, 200), ENSURE_REQUIREMENTS, [plan_id=7]",
  ],
  [
    "FileScan csv [name#1] Location: InMemoryFileIndex(1 paths)[gs://b/my data], PushedFilters: [EqualTo(name,Ada)]",
    "FileScan csv [name#1] Location: InMemoryFileIndex(1 paths)[gs://path], PushedFilters: [EqualTo(name,value)]",
  ],
])("plan: %s", async (text, expected) => {
  expect(unnumbered(await redactedPlan(text))).toBe(expected);
});

test.each([
  ["spark.executor.memory", "8g", "8g"],
  ["spark.master", "spark://edge1.corp.example:7077", "spark://path"],
  ["spark.master", "local[4]", "local[4]"],
  ["spark.io.compression.codec", "zstd", "zstd"],
  ["spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension", "io.delta.sql.DeltaSparkSessionExtension"],
  ["spark.yarn.queue", "finance", "value"],
  ["spark.vendor.ownerId", "12345", "value"],
  [
    "spark.executor.extraJavaOptions",
    "-XX:+UseG1GC -Dteam=risk -Xloggc:/var/log/gc",
    "-XX:+UseG1GC -Dteam=value -Xloggc:/path",
  ],
])("setting: %s=%s", (key, value, expected) => {
  expect(redactor().setting(key, value).map(unnumbered)).toEqual([key, expected]);
});

// The mark makes a leak findable, whatever stands around it.
const marked = (pattern) =>
  fc.tuple(fc.stringMatching(pattern), fc.stringMatching(pattern)).map((ends) => ends.join("Zq9"));

test("no literal survives in a plan, quoted in SQL, or in a path", async () => {
  await fc.assert(
    fc.asyncProperty(marked(/^[ -~]{0,12}$/), marked(/^[\w./=-]{0,12}$/), async (literal, path) => {
      // Spelt like a column inside brackets, it cannot be told from one.
      fc.pre(!/[([,].*#\d/.test(literal));
      expect(await redactedPlan(`Filter ((name#1 = ${literal}) AND Contains(name#1, ${literal}))`)).not.toContain(
        "Zq9",
      );
      const quoted = `'${literal.replace(/['\\]/g, "\\$&")}'`;
      expect(redactor().text(`select 1 from t where a = ${quoted}`)).not.toContain("Zq9");
      expect(redactor().text(`Cannot read hdfs://${path} or /${path}`)).not.toContain("Zq9");
    }),
    { numRuns: 300 },
  );
});

test("equal texts stay equal and different ones differ, across runs", async () => {
  const runs = await Promise.all(
    ["a", "b", "a"].map((table) => loadRun(scanQuery(log(), [{}], scan(table)).end().bytes)),
  );
  const shared = new Redactor(runs);
  const [a, b, again] = runs.map((run) => [...operatorsOf(shared.run(run).queries[0].plan)][0].metadata.Location);
  expect(a).toBe(again);
  expect(a).not.toBe(b);
});

test("the run itself is untouched, and a long chain of stages is no trouble", async () => {
  const target = log();
  for (const _ of times(6000))
    target.stage([{}], { after: target.events.length > 8 ? 1 : 0, name: "save at /x/y.py:1" });
  const run = await loadRun(target.end().bytes);
  const { stages } = redactRun(run);
  expect(stages.at(-1).parents).toHaveLength(1);
  expect(stages.at(-1).parents[0]).toBe(stages.at(-2));
  expect([run.stages[0].name, stages[0].name]).toEqual(["save at /x/y.py:1", "save at /path_1.py:1"]);
});

test("the advice on every real log is the same with and without it", async () => {
  const advice = (run) => {
    const { diagnoses, changes } = analyzeRun(run);
    return [
      diagnoses.map(({ rule, severity, wallMs }) => [rule, severity, wallMs]),
      changes.map(({ key, value }) => [key, value]),
    ];
  };
  for (const name of readdirSync(fixture(""), { recursive: true }).filter((each) => each.endsWith(".zstd"))) {
    const run = await loadRun(fixture(name));
    expect(advice(redactRun(run)), name).toEqual(advice(run));
  }
}, 120_000);

test.each(["text", "json", "markdown", "html"])("--redact --format %s names nobody", async (format) => {
  const written = async (...flags) =>
    (await sparkwright(["analyze", "-", "-v", "--format", format, ...flags], { stdin: privateLog() })).stdout;
  expect(await written()).toContain("jdoe");
  const redacted = await written("--redact");
  expect(redacted).toContain("nightly for user");
  expect(privateIn(redacted)).toEqual([]);
});

test("predict, compare and tune name nobody either, and compare pairs the same stages", async () => {
  const folder = scratch({ before: privateLog(), after: privateLog().replace("job.jar", "other.jar") });
  const [before, after] = [join(folder, "before"), join(folder, "after")];
  for (const command of [
    ["predict", before],
    ["compare", before, after],
    ["tune", "record", before, "--study", join(folder, "study.json")],
  ]) {
    const [plain, redacted] = [
      await sparkwright([...command, "-f", "json"]),
      await sparkwright([...command, "-f", "json", "--redact"]),
    ];
    expect(privateIn(plain.stdout), command[0]).toContain("jdoe");
    expect([redacted.code, privateIn(redacted.stdout)], command[0]).toEqual([0, []]);
    const pairs = ({ stages, settings }) => [
      stages?.map(({ before, after }) => [before, after]),
      Object.keys(settings),
    ];
    expect(pairs(redacted.json())).toEqual(pairs(plain.json()));
  }
});
