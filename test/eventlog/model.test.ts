import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadRun } from "../../src/host/load-run.ts";
import { analyze, InputError } from "../../src/index.ts";
import { operatorsOf } from "../../src/run/plan.ts";
import { TaskOutcome } from "../../src/run/tasks.ts";
import { decoded, fixture } from "../support/logs.ts";
import { schemaErrors } from "../support/schema.ts";
import { exception, GIB, log, times } from "../support/synthetic-log.ts";

describe.each(["small-3.5.zstd", "small-4.zstd"])("the model of %s", async (name) => {
  const run = await loadRun(fixture(name));
  const join = run.queries.find(({ plan }) => [...operatorsOf(plan)].some((node) => node.name === "BroadcastHashJoin"));

  test("has the executors, with their pools", () => {
    expect(run.executors).toMatchObject(times(2, { cores: 1, inferred: false, poolBytes: expect.any(Number) }));
  });

  test("has a query's final plan, with metrics mapped to their stage", () => {
    expect(join.plan.text).toContain("isFinalPlan=true");
    const node = [...operatorsOf(join.plan)].find(({ name }) => name === "BroadcastHashJoin");
    expect(node.metrics["number of output rows"]).toBe(20_000);
    expect(join.stages.filter(({ planNodes }) => planNodes.includes(node))).toHaveLength(1);
  });

  test("links a stage to the parent that an earlier job ran", () => {
    const [writer, reader] = join.stages.slice(-2);
    expect(reader.job).not.toBe(writer.job);
    expect(reader.parents).toEqual([writer]);
  });

  test("knows what the session set", () => {
    expect(join.stages[0].conf.get("spark.sql.shuffle.partitions")).toBe(8);
    expect(run.conf.get("spark.sql.shuffle.partitions")).toBe(200);
  });

  test("has the cached data", () => {
    expect(run.cached).toMatchObject([{ unpersistedAfter: expect.any(Number), rdd: { storage: { memory: true } } }]);
    expect(run.cached[0].stages.length).toBeGreaterThan(1);
    expect(run.cached[0].blocks?.peakMemoryBytes > 0).toBe(name.includes("3.5"));
  });
});

test("totals leave out resubmitted tasks, and count neither kills nor denied commits as failures", async () => {
  const reasons = ["Resubmitted", "TaskKilled", "TaskCommitDenied", "TaskResultLost"].map((Reason) => ({
    reason: { Reason },
  }));
  const { totals } = await analyze(
    log()
      .stage([{ input: 5 * GIB }, ...reasons, { reason: exception("E", "e") }])
      .end().bytes,
  );
  expect(totals).toMatchObject({ tasks: 5, failedTasks: 2, executorRunTimeMs: 5000, inputBytes: 5 * GIB });
});

test("a task that never ended runs to the end of the log", async () => {
  const cut = log().stage([{ ms: 9000 }, { ms: 4000 }]);
  cut.events = cut.events.filter(
    (event) => !/Completed|JobEnd/.test(event.Event) && event["Task Metrics"]?.["Executor Run Time"] !== 9000,
  );
  const { tasks } = await loadRun(cut.bytes);
  expect(tasks.rows(TaskOutcome.unfinished).map((row) => tasks.at(row, "durationMs"))).toEqual([4000]);
});

test("an executor that was never added gets the cores that its tasks show", async () => {
  const partial = log({ executors: 1, cores: 3 }).stage(times(9, {}));
  partial.events = partial.events.filter(({ Event }) => /Task/.test(Event));
  expect((await loadRun(partial.bytes)).executors).toMatchObject([{ cores: 3, inferred: true }]);
});

test("whatever fields are lost or retyped, the report is valid and its times add up", async () => {
  const lines = (await decoded(fixture("lost-executor.zstd"))).toString().trimEnd().split("\n");
  const odd = fc.constantFrom(undefined, null, -1, 0, 1e18, 1e300, 0.5, "", "x", [], [null], {}, true);
  const paths = (value, path = []) =>
    value && typeof value === "object"
      ? Object.entries(value).flatMap(([key, each]) => [
          [...path, key],
          ...(key === "Accumulables" ? [] : paths(each, [...path, key])),
        ])
      : [];
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(lines.length - 1), fc.nat(), odd), { minLength: 20, maxLength: 80 }),
      async (edits) => {
        const events = lines.map((line) => JSON.parse(line));
        for (const [index, choice, value] of edits) {
          const all = paths(events[index]);
          const path = all[choice % all.length];
          path.slice(0, -1).reduce((parent, key) => parent[key], events[index])[path.at(-1)] = structuredClone(value);
        }
        const report = await analyze(Buffer.from(events.map((event) => JSON.stringify(event)).join("\n"))).catch(
          (error) => error,
        );
        if (report instanceof InputError) return;
        expect(report).not.toBeInstanceOf(Error);
        expect(schemaErrors("analyze", JSON.parse(JSON.stringify(report)))).toEqual([]);
        const parts = Object.values(report.wallTime);
        expect(Math.min(...parts)).toBeGreaterThanOrEqual(0);
        expect(parts.reduce((sum, ms) => sum + ms)).toBeCloseTo(report.app.durationMs);
      },
    ),
  );
});
