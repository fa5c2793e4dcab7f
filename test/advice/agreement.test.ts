import { expect, test } from "vitest";
import { clusterOf } from "../../src/advice/run-cluster.ts";
import { analyzeLoaded } from "../../src/api/analyze-loaded.ts";
import { predictLoaded } from "../../src/api/predict-loaded.ts";
import { loadRun } from "../../src/host/load-run.ts";
import { checkConf } from "../../src/rules/config/check-conf.ts";
import { everyLog } from "../support/logs.ts";

test.each(everyLog())("findings, options and predict agree, and every option passes check: %s", async (_, path) => {
  const run = await loadRun(path);
  const { report } = analyzeLoaded(run, {}, {});
  const { options, streamOptions, missingOptions, findings, settings, expected, app } = report;
  const names = [...options, ...(streamOptions ?? []), ...missingOptions].map(({ name }) => name);
  expect(names.sort()).toEqual(["cheaper", "faster", "recommended"]);
  if (run.tasks.count === 0) return;
  const faultsOf = (conf) =>
    checkConf({ conf, cluster: clusterOf(run) }).flatMap(({ rule, severity }) => (severity === "info" ? [] : rule));
  if (streamOptions) {
    for (const { name, settings: own, costPerHour } of streamOptions) {
      expect(predictLoaded(run, { settings: own }).stream.costPerHour, name).toEqual(costPerHour);
      expect(faultsOf(run.conf), name).toEqual(expect.arrayContaining(faultsOf(run.conf.with(Object.entries(own)))));
    }
    return;
  }
  const baseline = predictLoaded(run, {});

  for (const finding of findings.filter((each) => Object.keys(each.settings).length > 0)) {
    const predicted = predictLoaded(run, { settings: finding.settings });
    const { wallMs, coreMs, gibMs } = finding.cost;
    const savedMs = baseline.durationMs.expected - predicted.durationMs.expected;
    const saved = (unit) => (baseline[unit].expected - predicted[unit].expected) * 3_600_000;
    const driverCores = run.conf.get("spark.driver.cores");
    const [claimed, simulated, whole] =
      coreMs !== undefined
        ? [coreMs, saved("coreHours") - driverCores * savedMs, baseline.coreHours.expected * 3_600_000]
        : gibMs !== undefined
          ? [gibMs, saved("gibHours"), baseline.gibHours.expected * 3_600_000]
          : [wallMs, savedMs, baseline.durationMs.expected];
    // Reports round to five digits.
    expect(Math.abs(claimed - Math.max(0, simulated)), finding.rule).toBeLessThanOrEqual(2 + whole / 5000);
  }

  for (const option of options) {
    const { name, executors, executorMemoryMiB, nodeType } = option;
    const onWorkers = app.ranOn === "databricks";
    const predicted = predictLoaded(run, {
      settings: { ...option.settings, ...(nodeType && { "spark.executor.memory": `${executorMemoryMiB}m` }) },
      ...(onWorkers && { executors }),
    });
    const { durationMs, coreHours, gibHours, memoryRisk } = option;
    expect(predicted, name).toMatchObject({ durationMs, coreHours, gibHours, memoryRisk, executors });
    expect(faultsOf(run.conf), name).toEqual(
      expect.arrayContaining(faultsOf(run.conf.with(Object.entries(option.settings)))),
    );
  }
  const [recommended] = options;
  if (recommended) expect(settings).toEqual(recommended.settings);
  if (expected) expect(recommended).toMatchObject(expected);
});
