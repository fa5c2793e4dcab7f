import { describe, expect, test } from "vitest";
import { lastingName } from "../../src/compare/stamps.ts";
import { fleetOf } from "../../src/fleet/fleet.ts";
import { summarise } from "../../src/fleet/summarise.ts";
import { gathered } from "../../src/fleet/summary.ts";
import { SummaryCache } from "../../src/host/fleet/cache.ts";
import { loadRun } from "../../src/host/load-run.ts";
import { fleetReport } from "../../src/report/json/fleet.ts";
import { nameInPath } from "../../src/run/tables.ts";
import { dailyRun } from "../support/daily-run.ts";
import { scratch } from "../support/scratch.ts";
import { scan, scanQuery, times } from "../support/synthetic-log.ts";

const WRITE = "Execute InsertIntoHadoopFsRelationCommand";
const TAGS = "spark.databricks.clusterUsageTags.";

const summariesOf = (days) =>
  Promise.all(
    days.map(async (options, day) => {
      const text = dailyRun(day, { name: "Databricks Shell", ...options });
      return summarise(`log-${day}`, await loadRun(Buffer.from(text)), {});
    }),
  );
const reportOf = (runs) => fleetReport(fleetOf(gathered([{ runs }])));
const runsByName = ({ jobs }) => Object.fromEntries(jobs.map(({ name, runs }) => [name, runs]));
const jobsOf = async (days) => runsByName(reportOf(await summariesOf(days)));

const reading = (table, metadata) => (run) => scanQuery(run, times(4, {}), scan(table, {}, metadata));
const copying = (from, to) => (run) =>
  scanQuery(run, times(4, {}), scan(from), [WRITE, `${WRITE} hdfs://data/${to}, false, Parquet, [path], Append`]);
const readingText = (path) => (run) => run.stage(times(4, { input: 1000 }), { rdds: [path] });

function scheduled(id, run, name, { cluster = "", ...rest } = {}) {
  const tags = Object.entries({ JobId: `${id}`, RunName: name }).map(([key, value]) => ({ key, value }));
  const conf = {
    [`${TAGS}clusterName`]: `job-${id}-run-${run}${cluster}`,
    [`${TAGS}clusterAllTags`]: name ? JSON.stringify(tags) : "*********(redacted)",
  };
  return { conf, ...rest };
}

describe("a job on Databricks", () => {
  test("is known by its id, whatever it does, and called by its latest name", async () => {
    const days = [
      scheduled(7, 1, "orders", { build: reading("a") }),
      scheduled(8, 2, "stock", { build: reading("a") }),
      scheduled(7, 3, "daily orders", { build: reading("b") }),
    ];
    expect(await jobsOf(days)).toEqual({ "daily orders (job-7)": 2, "stock (job-8)": 1 });
  });

  test("is called after its tables when its tags are hidden or it has no name", async () => {
    const days = [undefined, "Untitled"].map((name, id) => scheduled(id, 1, name, { build: reading("sales") }));
    expect(await jobsOf(days)).toEqual({ "reads sales (job-0)": 1, "reads sales (job-1)": 1 });
  });

  test("counts once for each of its clusters", async () => {
    const days = ["-small", "-large", "-small"].map((cluster, run) => scheduled(7, run, "etl", { cluster }));
    expect(await jobsOf(days)).toEqual({ "etl (job-7/small)": 2, "etl (job-7/large)": 1 });
  });

  test("that gets a new id for each run is known by its name and its work", async () => {
    const days = [1, 2, 3].map((day) => scheduled(day, 1, `load 2025-03-0${day}`, { build: reading("sales") }));
    expect(await jobsOf(days)).toEqual({ "load *": 3 });
  });

  test("can get worse in fewer runs than a shell", async () => {
    const worse = async (days) => reportOf(await summariesOf(days)).jobs[0].worse;
    const lengths = [30_000, 30_000, 90_000];
    expect(await worse(lengths.map((ms) => ({ ms })))).toBeNull();
    const runs = await summariesOf(lengths.map((ms, run) => scheduled(7, run, "etl", { ms })));
    expect(reportOf(runs).jobs[0].worse).toMatchObject({ kind: "slower" });
  });
});

describe("a shell's job", () => {
  test.each(["Databricks Shell", "Spark shell", "PySparkShell"])("in %s is known by its tables", async (name) => {
    const builds = [
      copying("sales/2025/03/01", "totals/day=2025-03-01"),
      copying("sales/2025/03/01", "backup/2025-03-01"),
      copying("sales/2025/03/02", "totals/day=2025-03-02"),
    ];
    expect(await jobsOf(builds.map((build) => ({ name, build })))).toEqual({
      [`sales → totals (${name})`]: 2,
      [`sales → backup (${name})`]: 1,
    });
  });

  test("is known by the paths of its RDDs, in whichever Livy session", async () => {
    const paths = ["/logs/web/2025-03-01", "/logs/app/2025-03-01", "/logs/web/2025-03-02"];
    const days = paths.map((path, id) => ({ name: `livy-session-${id}`, build: readingText(path) }));
    expect(await jobsOf(days)).toEqual({ "reads web (livy-session-*)": 2, "reads app (livy-session-1)": 1 });
  });

  test("without tables is known by its calls, wherever their lines are", async () => {
    const calls = ["count at pi.py:3", "reduce at primes.py:3", "count at pi.py:5"];
    expect(await jobsOf(calls.map((name) => ({ build: (run) => run.stage([{}], { name }) })))).toEqual({
      "count at pi.py (Databricks Shell)": 2,
      "reduce at primes.py (Databricks Shell)": 1,
    });
  });

  test("that differs from another only in its columns gets a number", async () => {
    const days = ["a", "b"].map((column) => ({ build: reading("sales", { ReadSchema: `struct<${column}:int>` }) }));
    expect(await jobsOf(days)).toEqual({ "reads sales (Databricks Shell)": 1, "reads sales (Databricks Shell) #2": 1 });
  });

  test.each([
    ["s3://lake/sales/2025/03/01", "sales"],
    ["s3://lake/sales/day=2025-03-01/hour=4", "sales"],
    ["s3://lake/sales/2025-03-01.csv.gz", "sales"],
    ["s3://lake/sales_20250301.csv", "sales_*.csv"],
    ["s3://lake/sales/part-00000-3f2b8c1e.snappy.parquet", "sales"],
    ["dbfs:/lake/sales/_delta_log/00000000000000000012.json", "sales"],
    ["/data/q17", "q17"],
  ])("%s is called %s", (path, name) => expect(lastingName({ table: nameInPath(path), path })).toBe(name));
});

describe("what release 0.1.0 wrote", () => {
  const released = ({ workName, scheduledJob, ...run }) => run;

  test("is grouped by its digest, and gives way to a new summary of the same run", async () => {
    const runs = await summariesOf([1, 2].map((run) => scheduled(7, run, "etl")));
    expect(runsByName(reportOf(runs.map(released)))).toEqual({ "Databricks Shell": 2 });
    expect(runsByName(reportOf([...runs.map(released), ...runs]))).toEqual({ "etl (job-7)": 2 });
  });

  test("is not taken from the cache by another analyser", async () => {
    const root = scratch();
    const task = { identity: "log", state: "unchanged" };
    const stored = gathered([{ runs: (await summariesOf([{}])).map(released) }]);
    new SummaryCache(root, "old").put(task, stored);
    expect(new SummaryCache(root, "old").get(task)).toEqual(stored);
    expect(new SummaryCache(root, "new").get(task)).toBeUndefined();
  });
});
