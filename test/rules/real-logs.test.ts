import { describe, expect, test } from "vitest";
import { JOBS } from "../../lab/causes/cases.ts";
import { CASES, fixtureName } from "../../lab/proof/cases.ts";
import { CASES as STREAM_CASES } from "../../lab/streams/cases.ts";
import { CASES as TABLE_CASES } from "../../lab/table-formats/cases.ts";
import { analyze } from "../../src/index.ts";
import { RUN_RULES } from "../../src/rules/run/index.ts";
import { edited, fixture } from "../support/logs.ts";

const logOf = (name) => fixture(`${name}.zstd`);
const rulesIn = async (log, options) => (await analyze(log, options)).findings.map(({ rule }) => rule);
const warningsIn = async (log, options) =>
  (await analyze(log, options)).findings.filter(({ severity }) => severity !== "info").map(({ rule }) => rule);

/** Logs as Spark wrote them, beside those of the proof's jobs. */
const FIRES_ON = {
  "cache-eviction": "patterns/cache-too-large",
  "driver-gaps": "patterns/driver-gap",
  "executor-churn": "patterns/executor-churn",
  "join-order": "patterns/join-order",
  "large-broadcast": "patterns/large-broadcast",
  "large-results": "patterns/large-results",
  "large-shuffle": "patterns/large-shuffle",
  "lost-codegen": "patterns/lost-codegen",
  "memory-split": "patterns/cache-crowds-execution",
  "pandas-without-arrow": "to-pandas",
  "python-udf": "patterns/python-udf",
  "rdd-work": "patterns/rdd-work",
  "repeated-shuffle": "patterns/repeated-shuffle",
  "sequential-jobs": "patterns/sequential-jobs",
  "small-output-files": "patterns/small-output-files",
  "task-payload": "patterns/task-payload",
  "unexplained-time": "patterns/straggler",
  "unpruned-scan": "patterns/unpruned-scan",
};

/** One machine has no remote storage, no second host and no queue, so these are real logs that were edited. */
const EDITED = {
  // A local disk lists files in under a second, so every time in this log is doubled.
  "file-listing": () =>
    edited("causes/large-plan-java-after", (event) =>
      JSON.parse(JSON.stringify(event), (key, value) => (/time(stamp)?$/i.test(key) && value > 0 ? 2 * value : value)),
    ),
  "storage-tier": () =>
    edited(fixtureName("csv-scans", "faulty"), (event) => {
      if (event["Task Metrics"])
        event["Task Metrics"]["Executor CPU Time"] = Math.round(event["Task Metrics"]["Executor CPU Time"] / 3);
      return JSON.parse(JSON.stringify(event).replaceAll("file:/opt/lab", "wasbs://data@account"));
    }),
  // Every second task moves to a second host, where it takes three times as long.
  "slow-host": () =>
    edited(fixtureName("waiting-tasks", "faulty"), ({ "Task Info": info, "Task Metrics": metrics }) => {
      if (info?.Index % 2 !== 1) return;
      Object.assign(info, { "Executor ID": "9", Host: "slow-host" });
      if (!metrics) return;
      info["Finish Time"] += 2 * metrics["Executor Run Time"];
      metrics["Executor Run Time"] *= 3;
    }),
  // Spark never speculates on the same host, so each task gets a copy that lost.
  "speculation-waste": () =>
    edited("patterns/straggler", (event) => {
      const info = event["Task Info"];
      if (!info) return;
      const copy = { ...info, "Task ID": info["Task ID"] + 1000, Speculative: true };
      return [event, { ...event, "Task End Reason": { Reason: "TaskKilled" }, "Task Info": copy }];
    }),
  "slow-startup": () =>
    edited("small-3.5", (event) => {
      if (event.Event === "SparkListenerApplicationStart") event.Timestamp -= 120_000;
    }),
};

const faulty = Object.entries(CASES).filter(([, { planted }]) => planted.length > 0);

test("every rule has a real log to fire on", () => {
  const shown = [
    ...Object.keys(FIRES_ON),
    ...Object.keys(EDITED),
    ...faulty.flatMap(([, { planted }]) => planted),
    ...[...JOBS, ...STREAM_CASES, ...TABLE_CASES].map(({ rule }) => rule),
  ];
  expect([...new Set(shown)].sort()).toEqual(RUN_RULES.map(({ id }) => id).sort());
});

test.each(Object.entries(FIRES_ON))("%s fires on %s", async (rule, name) => {
  expect(await rulesIn(logOf(name))).toContain(rule);
});

test.each(Object.entries(EDITED))("%s fires on an edited log", async (rule, log) => {
  expect(await rulesIn(await log())).toContain(rule);
});

test.each(["small-3.5", "small-4"])("no rule fires on the short, healthy %s", async (name) => {
  expect(await rulesIn(logOf(name))).toEqual([]);
});

describe.each(faulty)("%s", (name, { planted, goal }) => {
  test("has its planted fault as the top finding", async () => {
    const log = logOf(fixtureName(name, "faulty"));
    expect(planted).toContain((await warningsIn(log, { goal }))[0]);
    expect(await rulesIn(log, { goal })).toEqual(expect.arrayContaining(planted));
  });

  test("has a twin with no warning of that kind", async () => {
    const warnings = await warningsIn(logOf(fixtureName(name, "healthy")), { goal });
    expect(warnings.filter((rule) => planted.includes(rule))).toEqual([]);
  });
});

describe.each(JOBS)("$name", ({ name, rule }) => {
  test(`has ${rule} as its first warning, with code in its own language or none`, async () => {
    const [top] = (await analyze(logOf(`causes/${name}-before`))).findings;
    expect(top).toMatchObject({ rule, severity: "warning" });
    if (top.code) expect(name.endsWith(`-${top.language}`)).toBe(true);
  });

  test("has no such warning after the fix", async () => {
    expect(await warningsIn(logOf(`causes/${name}-after`))).not.toContain(rule);
  });
});
