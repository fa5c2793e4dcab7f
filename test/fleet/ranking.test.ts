import { expect, test } from "vitest";
import { fleetOf } from "../../src/fleet/fleet.ts";
import { summarise } from "../../src/fleet/summarise.ts";
import { gathered } from "../../src/fleet/summary.ts";
import { loadRun } from "../../src/host/load-run.ts";
import { analyze } from "../../src/index.ts";
import { fleetReport } from "../../src/report/json/fleet.ts";
import { dailyRun } from "../support/daily-run.ts";
import { fixture } from "../support/logs.ts";
import { log, MIB, scan, scanQuery, times } from "../support/synthetic-log.ts";

const summaryOf = async (input, source = "log") => summarise(source, await loadRun(input), {});
const jobOf = (runs) => fleetReport(fleetOf(gathered([{ runs }]))).jobs[0];
const rulesOf = (findings) => [
  ...new Set(findings.filter(({ severity }) => severity !== "info").map(({ rule }) => rule)),
];

test.each(["skewed-join", "csv-scans", "nightly-load", "star-report", "heap-exhaustion"])(
  "the causes of %s are in the order of analyze",
  async (name) => {
    const path = fixture(`proof/${name}.zstd`);
    expect(rulesOf(jobOf([await summaryOf(path)]).causes)).toEqual(rulesOf((await analyze(path)).findings));
  },
);

const LISTING = "Listing leaf files and directories for 9000 paths: hdfs://data/sales/day=1";
const wide = `Project [${times(24, (index) => `(a#1 + ${index}) AS c${index}#${index + 2}`).join(", ")}, ... 376 more fields]`;

test.each([
  ["file-listing", () => log().stage(times(4, { ms: 60_000 }), { description: LISTING })],
  [
    "inferred-schema",
    () => log().stage(times(4, { ms: 60_000, input: 500 * MIB }), { name: "json at job.py:3", rdds: ["FileScanRDD"] }),
  ],
  ["slow-planning", () => scanQuery(log().wait(50_000), times(4, {}), scan("sales"), ["Project", wide])],
])("%s is a main cause, with something to recover", async (rule, build) => {
  const { bytes } = build().end();
  const { causes } = jobOf([await summaryOf(bytes)]);
  expect(rulesOf(causes)).toEqual(rulesOf((await analyze(bytes)).findings));
  expect(causes[0].rule).toBe(rule);
  expect(causes[0].recoverable.coreHours).toBeGreaterThan(0);
});

test("the order does not follow what is recoverable, and where runs disagree the costlier decide", async () => {
  const run = async (day, ms, ...rules) => ({
    ...(await summaryOf(Buffer.from(dailyRun(day, { ms })), `log-${day}`)),
    causes: rules.map((rule, place) => {
      return { rule, severity: "warning", title: rule, fix: "", recoverable: { coreHours: 1 + place, gibHours: 0 } };
    }),
  });
  const light = [await run(0, 10_000, "spill", "data-skew"), await run(1, 10_000, "spill", "data-skew")];
  expect(rulesOf(jobOf(light).causes)).toEqual(["spill", "data-skew"]);
  expect(rulesOf(jobOf([...light, await run(2, 90_000, "data-skew", "spill")]).causes)).toEqual(["data-skew", "spill"]);
});
