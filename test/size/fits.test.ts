import fc from "fast-check";
import { expect, test } from "vitest";
import { size } from "../../src/api/size.ts";
import { InputError } from "../../src/base/errors.ts";
import { resolveCluster } from "../../src/cluster/resolve.ts";
import { checkConf } from "../../src/rules/config/check-conf.ts";
import { anyCluster, confOf } from "../support/clusters.ts";
import "../support/seed.ts";

const RUNS = 600;
const sometimes = (...values) =>
  fc
    .option(fc.constantFrom(...values), { nil: undefined, freq: 2 })
    .chain((value) => fc.constantFrom(value, undefined));
const fixedSettings = fc
  .record({
    "spark.executor.instances": sometimes("1", "7"),
    "spark.executor.cores": sometimes("2", "5"),
    "spark.executor.memory": sometimes("2g", "5587m", "20g"),
    "spark.executor.memoryOverhead": sometimes("1g"),
    "spark.executor.memoryOverheadFactor": sometimes("0.25"),
    "spark.executor.pyspark.memory": sometimes("1g"),
    "spark.driver.memory": sometimes("3g"),
    "spark.task.cpus": sometimes("2"),
    "spark.dynamicAllocation.enabled": sometimes("true"),
    "spark.memory.offHeap.size": sometimes("2g"),
  })
  .map((settings) => Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)))
  .map((settings) =>
    "spark.memory.offHeap.size" in settings ? { ...settings, "spark.memory.offHeap.enabled": "true" } : settings,
  );
const anyQuestion = fc.record({
  cluster: anyCluster,
  workload: fc.constantFrom("io", "balanced", "memory", "concurrent"),
  python: fc.boolean(),
  sparkVersion: fc.constantFrom("2.4", "3.1", "3.5", "4.0"),
  settings: fixedSettings,
});

/** Starts the containers one at a time, each master on a node with the fewest, and counts the executors that find room. */
function executorsPlaced(answer, { yarn }) {
  const nodes = answer.cluster.nodes.flatMap((group) =>
    Array.from({ length: group.count }, () => ({ ...group, masters: 0 })),
  );
  const take = (among, memoryMiB, cores) => {
    const node = among.find((one) => one.memoryMiB >= memoryMiB && one.cores >= cores);
    if (node) Object.assign(node, { memoryMiB: node.memoryMiB - memoryMiB, cores: node.cores - cores });
    return node;
  };
  const masterCores = yarn?.countsCores === false ? 0 : Number(answer.settings["spark.driver.cores"] ?? 1);
  for (let app = 0; answer.masterContainerMiB && app < answer.cluster.apps; app++)
    take(
      nodes.toSorted((a, b) => a.masters - b.masters),
      answer.masterContainerMiB,
      masterCores,
    ).masters++;
  let placed = 0;
  while (take(nodes, answer.containerMiB, answer.executorCores)) placed++;
  return placed;
}

test("every answer fits its cluster, keeps what was fixed and passes check with no error", { timeout: 120_000 }, () => {
  let answered = 0;
  fc.assert(
    fc.property(anyQuestion, (question) => {
      let answer = {};
      try {
        answer = size(question);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/What would work|Use larger nodes|needs Spark 3.0/);
        return;
      }
      answered++;
      const cluster = resolveCluster(question.cluster);
      expect(answer.executors).toBeGreaterThan(0);
      expect(answer.executorsThatFit).toBeGreaterThanOrEqual(answer.executors);
      expect(executorsPlaced(answer, cluster)).toBeGreaterThanOrEqual(answer.executors * cluster.apps);
      expect(answer.containerMiB).toBeGreaterThanOrEqual(answer.executorMemoryMiB + answer.overheadMiB);
      expect(answer.containerMiB).toBeLessThanOrEqual(cluster.yarn?.maxAllocationMiB ?? Infinity);
      expect(answer.executorMemoryMiB).toBeLessThan(32 * 1024);

      const { "spark.executor.instances": count = answer.executors, ...fixed } = question.settings;
      expect(answer).toMatchObject({ executors: Number(count), settings: fixed });
      const findings = checkConf({
        conf: confOf(answer.settings, question.sparkVersion),
        cluster,
        python: question.python,
      });
      const faults = findings.filter(
        ({ severity, rule }) => severity === "error" || /fewer-executors|oversubscribed/.test(rule),
      );
      expect(faults).toEqual([]);
    }),
    { numRuns: RUNS },
  );
  expect(answered).toBeGreaterThan(RUNS * 0.7);
});
