import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyze } from "../../src/index.ts";
import { fixture } from "../support/logs.ts";
import {
  FITTING,
  GIB,
  lineage,
  listing,
  log,
  MIB,
  node,
  reading,
  scan,
  scanQuery,
  times,
} from "../support/synthetic-log.ts";

const profileOf = async (built, options) => (await analyze(built.end().bytes, options)).profile;
const total = (items) => items.reduce((sum, { wallMs }) => sum + wallMs, 0);
const childrenOf = async (built) => (await profileOf(built)).find(({ stages }) => stages.length > 0).children;
const rows = (count) => ({ "number of output rows": count });
const tasks = times(4, { ms: 10_000, input: GIB });

function expectToAddUp({ profile, app }) {
  // Each item is rounded to a millisecond.
  expect(Math.abs(total(profile) - app.durationMs)).toBeLessThanOrEqual(profile.length);
  for (const { wallMs, children } of profile.filter((item) => item.children.length > 0))
    expect(Math.abs(total(children) - wallMs)).toBeLessThanOrEqual(Math.max(10, 0.001 * wallMs));
  for (const items of [profile, ...profile.map(({ children }) => children)]) {
    const sizes = items.map(({ wallMs }) => wallMs);
    expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
    expect(sizes.every((ms) => ms >= 0)).toBe(true);
  }
}

describe("the profile adds up, largest first,", () => {
  const real = ["proof", "patterns", "causes"].flatMap((folder) =>
    readdirSync(fixture(folder)).map((file) => `${folder}/${file}`),
  );

  test.each(real)("on %s", async (name) => expectToAddUp(await analyze(fixture(name))));

  test("for any stages, overlaps, pauses and slices", async () => {
    const task = fc.record({
      ms: fc.integer({ min: 1, max: 5000 }),
      gcMs: fc.nat(6000),
      runMs: fc.nat(6000),
      read: fc.nat(),
    });
    const stage = fc.record({
      tasks: fc.array(task, { minLength: 1 }),
      pauseMs: fc.integer({ min: -900, max: 9000 }),
      inQuery: fc.boolean(),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(stage), fc.nat(2000), async (stages, from) => {
        const built = log();
        for (const each of stages) {
          built.wait(each.pauseMs);
          if (each.inQuery) scanQuery(built, each.tasks, scan("sales", { "scan time": 7000 }));
          else built.stage(each.tasks);
        }
        const { bytes } = built.wait(1000).end();
        expectToAddUp(await analyze(bytes));
        expectToAddUp(await analyze(bytes, { from }));
      }),
      { numRuns: 40 },
    );
  });
});

describe("a stage's time", () => {
  test("goes to timers first, and the rest by rows", async () => {
    const sales = node("Scan parquet", "FileScan parquet [id#1]", { ...rows(1e6), "scan time": 30_000 }, [], {
      Location: "InMemoryFileIndex(1 paths)[s3://lake/sales/2025/03]",
    });
    const built = scanQuery(log(), times(4, { ms: 10_000, input: MIB }), sales, [
      "HashAggregate",
      "HashAggregate(keys=[id#1], functions=[])",
      rows(1e7),
    ]);
    const [first, second] = await childrenOf(built);
    expect(first).toMatchObject({ kind: "scan", table: "sales", format: "Parquet", bytes: 4 * MIB, basis: "measured" });
    expect(first.wallMs).toBeCloseTo(7500, -2);
    expect(second).toMatchObject({
      name: "Aggregate by id",
      keys: ["id"],
      rowsIn: 1e6,
      rowsOut: 1e7,
      basis: "estimated",
    });
    expect(second.wallMs).toBeCloseTo(2500, -2);
  });

  test("shows garbage collection and overhead as measured", async () => {
    const children = await childrenOf(log().stage(times(4, { ms: 10_000, runMs: 9000, gcMs: 6000 })));
    expect(children.map(({ kind, wallMs, basis }) => [kind, wallMs, basis])).toEqual([
      ["gc", 6000, "measured"],
      ["rdd", 3000, "estimated"],
      ["overhead", 1000, "measured"],
    ]);
  });

  test.each([
    ["Photon", "PhotonScan parquet", "PhotonBroadcastHashJoin", "exclusive time", "exclusive time"],
    ["a GPU", "GpuScan parquet", "GpuBroadcastHashJoin", "scan time", "op time"],
  ])("on %s follows that engine's timers", async (_, scanName, joinName, scanTimer, joinTimer) => {
    const source = node(`${scanName} sales`, scanName, { [scanTimer]: 8000 });
    const join = [joinName, `${joinName} [a#1], [b#2], Inner`, { [joinTimer]: 32_000, ...rows(5) }];
    expect(await childrenOf(scanQuery(log(), tasks, source, join))).toMatchObject([
      { kind: "join", keys: ["a = b"], wallMs: 8000, basis: "measured" },
      { kind: "scan", table: "sales", wallMs: 2000, basis: "measured" },
    ]);
  });

  test("without a plan is split into an RDD's read and its functions", async () => {
    const calls = ["textFile at Job.scala:3", "map at Job.scala:4", "filter at Job.scala:8"];
    const rdds = lineage(1, calls, { path: "hdfs://data/trips.csv", partitions: 4 });
    const children = await childrenOf(log().stage(times(4, { ms: 60_000, input: GIB }), { rdds }));
    expect(children).toMatchObject([
      { kind: "rdd", name: "map and filter at Job.scala:4–8" },
      { kind: "scan", table: "trips.csv", path: "hdfs://data/trips.csv", format: "CSV", bytes: 4 * GIB },
    ]);
  });
});

test("the driver's time in a query is split by phase", async () => {
  const source = scan("sales", { "metadata time": 3000 });
  const broadcast = node("BroadcastExchange", "BroadcastExchange", { "time to build": 2000 }, [source]);
  const insert = "Execute InsertIntoHadoopFsRelationCommand";
  const write = node(insert, `${insert} s3://lake/totals, false, Parquet`, { "number of written files": 9 }, [
    broadcast,
  ]);
  const built = log().query(write, (query) =>
    query
      .wait(6000)
      .stage([{ output: MIB }], { nodes: [source] })
      .wait(7000),
  );
  const phases = (await childrenOf(built)).filter(({ stages }) => stages.length === 0);
  expect(phases).toMatchObject([
    { kind: "commit", wallMs: 7000, table: "totals", files: 9 },
    { kind: "listing", wallMs: 3000 },
    { kind: "broadcast", wallMs: 2000 },
    { kind: "planning", wallMs: 1000 },
  ]);
});

test.each([
  ["a job", {}, "driver"],
  ["a shell", { name: "Spark shell" }, "idle"],
  [
    "a scheduled job in Databricks' shell",
    { name: "Databricks Shell", conf: { "spark.databricks.clusterUsageTags.clusterName": "job-7-run-9" } },
    "driver",
  ],
])("a pause between the jobs of %s", async (_, options, kind) => {
  const [largest] = await profileOf(log(options).stage([{}]).wait(60_000).stage([{}]));
  expect(largest.kind).toBe(kind);
});

const inQuery = (description) => {
  const source = scan("sales");
  return log().query(source, (query) => query.stage(tasks, { nodes: [source] }), { description });
};

test.each([
  ["its description", inQuery("daily\n  totals"), "daily totals"],
  ["its call site", inQuery("count at /app/job.py:7"), "count at job.py:7"],
  [
    "its table, where the call site is Spark's own",
    inQuery("showString at NativeMethodAccessorImpl.java:0"),
    "show on sales",
  ],
  ["its stage, where the description is a notebook's cell", inQuery("import os\nimport sys..."), "count at job.py:7"],
  ["the call into MLlib", log().stage(tasks, { stack: FITTING }), "LinearRegression.fit at Model.scala:40"],
  ["a listing", log().stage(tasks, listing(9, "s3://lake/sales/day=1")), "List the files of sales"],
  ["schema inference", log().stage(tasks, reading("parquet")), "Infer the schemas of files"],
  [
    "a stream, without Spark's markup",
    log().stage(tasks, {
      description: 'Streaming job from <a href="/streaming/batch/?id=1">[output operation 0, batch time 1]</a>',
    }),
    "Stream batches, output operation 0",
  ],
])("work is named after %s", async (_, built, name) => {
  expect((await profileOf(built))[0].name).toBe(name);
});

test("the executions of a loop are one item, and other queries stay apart", async () => {
  const built = ["sales", "sales", "sales", "shops"].reduce(
    (each, table) => scanQuery(each, tasks, scan(table)),
    log(),
  );
  expect((await profileOf(built)).filter(({ kind }) => kind === "query")).toMatchObject([
    { times: 3, wallMs: 30_000, children: [{ table: "sales", times: 3, bytes: 12 * GIB }] },
    { sqlId: 3, children: [{ table: "shops" }] },
  ]);
});

test.each(["3.5", "4"])("work that AQE drops from an emptied plan keeps its operators, on Spark %s", async (line) => {
  const { profile } = await analyze(fixture(`empty-result-${line}.zstd`));
  const { children } = profile.find(({ kind }) => kind === "query");
  expect(children.filter(({ kind }) => kind === "join")).toMatchObject([
    { operator: "SortMergeJoin", keys: ["customer"], rowsIn: 8_000_000 },
  ]);
  expect(children.map(({ name }) => name)).not.toContain("DataFrame operators");
});

test("a stage of which the log has a few tasks is neither waiting nor skewed", async () => {
  const built = log()
    .stage(times(4, {}))
    .stage(times(40, (index) => ({ ms: index === 39 ? 30_000 : 4000, input: (index === 39 ? 900 : 9) * MIB })));
  built.events = built.events.filter((event) => !(event["Stage ID"] === 1 && event["Task Info"].Index < 30));
  const { profile, findings } = await analyze(built.end().bytes);
  const names = profile.flatMap(({ children }) => children.map(({ name }) => name));
  expect(names).toContain("Tasks that are missing from the log");
  expect(names).not.toContain("Schedule tasks, or wait for an executor");
  expect(findings.map(({ rule }) => rule)).not.toContain("data-skew");
});

test("each shuffle of one RDD is named for its own call", async () => {
  const writer = { rdds: lineage(1, ["map at Job.scala:8"]) };
  const reducing = lineage(2, ["reduceByKey at Job.scala:9"], { name: "ShuffledRDD" });
  const joining = { "RDD ID": 3, Name: "CoGroupedRDD", Callsite: "join at Job.scala:10", "Parent IDs": [1, 2] };
  const built = log()
    .stage(times(8, { write: MIB }), writer)
    .stage(times(8, { write: 50 * MIB }), writer)
    .stage(times(8, { read: 51 * MIB }), { rdds: [joining, ...reducing], after: 2 });
  const written = (await profileOf(built))
    .flatMap(({ children }) => children)
    .filter(({ kind, bytes }) => kind === "shuffle" && bytes);
  expect(Object.fromEntries(written.map(({ name, bytes }) => [name, bytes / MIB]))).toEqual({
    "Shuffle for reduceByKey at Job.scala:9": 8,
    "Shuffle for join at Job.scala:10": 400,
  });
});
