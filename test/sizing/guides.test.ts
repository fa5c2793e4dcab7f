import { describe, expect, test } from "vitest";
import { size } from "../../src/api/size.ts";
import { AZURE_EXAMPLE } from "../support/clusters.ts";

const guideFinding = ({ findings }) => findings.find(({ rule }) => rule === "guide-count");
const workers = (count, cores, gib, more) => ({ nodes: [{ count, cores, usableMemoryMiB: gib * 1024 }], ...more });

describe("hdinsight", () => {
  test("the worked example gives 16, 16 and so 16, of which 12 fit", () => {
    const settings = { "spark.executor.memory": "6g", "spark.executor.cores": "4" };
    const answer = size({ cluster: AZURE_EXAMPLE, method: "hdinsight", settings });
    expect(answer).toMatchObject({ executors: 16, executorsThatFit: 12, overheadMiB: 614, containerMiB: 7168 });
    expect(answer.steps.join("\n")).toMatch(/Memory limit.* = 16\.66\.\nCPU limit.* = 16\./);
    expect(answer.settings["spark.executor.instances"]).toBe("12");
    expect(guideFinding(answer)).toMatchObject({
      severity: "warning",
      fix: expect.stringContaining("16 executors of 4 cores and 5,586 MiB"),
    });
  });

  test("its defaults are four applications and two virtual cores", () => {
    const answer = size({ cluster: workers(8, 8, 25), method: "hdinsight" });
    expect(answer).toMatchObject({ executors: 8, executorsThatFit: 6, cluster: { apps: 4, nodes: [{ cores: 16 }] } });
  });

  test("there is no finding when the guide is right", () => {
    const answer = size({
      cluster: AZURE_EXAMPLE,
      method: "hdinsight",
      settings: { "spark.executor.memory": "5586m" },
    });
    expect([answer.executors, answer.executorsThatFit, guideFinding(answer)]).toEqual([16, 16, undefined]);
  });
});

describe("large-executors", () => {
  const by = (cluster, workload) => size({ cluster, workload, method: "large-executors" });

  test("30 GB each, with the node's cores spread", () => {
    expect(by(workers(10, 16, 100))).toMatchObject({
      executors: 30,
      executorCores: 5,
      executorMemoryMiB: 30720,
      containerMiB: 33792,
    });
  });

  test("fewer and wider above 100", () => {
    expect(by(workers(40, 32, 140))).toMatchObject({ executors: 80, executorCores: 16 });
  });

  test("concurrent applications each take all of a node's cores", () => {
    const answer = by(workers(10, 16, 100, { apps: 3 }), "concurrent");
    expect(answer).toMatchObject({ executors: 10, executorCores: 16, executorsThatFit: 10 });
    expect(answer.findings.map(({ rule }) => rule)).toContain("oversubscribed-cores");
  });

  test("none fits on the other guide's nodes", () => {
    const answer = by(AZURE_EXAMPLE);
    expect([answer.executorsThatFit, guideFinding(answer).severity]).toEqual([0, "error"]);
  });
});

describe("data-fusion", () => {
  test.each([
    [512, 2560],
    [1024, 3072],
  ])("2048 becomes 2432, and at a step of %i, %i", (minAllocationMiB, containerMiB) => {
    const answer = size({
      cluster: { minAllocationMiB },
      method: "data-fusion",
      settings: { "spark.executor.memory": "2048" },
    });
    expect(answer).toMatchObject({ executorMemoryMiB: 2048, overheadMiB: 384, containerMiB });
  });

  test("its defaults, and the driver that it leaves no room for", () => {
    const answer = size({ cluster: { nodes: [{ count: 4, type: "n1-standard-4" }] }, method: "data-fusion" });
    expect(answer).toMatchObject({
      executors: 8,
      executorsThatFit: 7,
      executorCores: 1,
      executorMemoryMiB: 4096,
      overheadMiB: 409,
    });
    expect(answer.settings).toMatchObject({ "spark.driver.memory": "2g", "spark.driver.cores": "1" });
  });
});

test("side by side, each method answers as it does alone", () => {
  const { methods } = size({ cluster: AZURE_EXAMPLE, method: "all" });
  expect(methods).toHaveLength(4);
  for (const answer of methods) expect(size({ cluster: AZURE_EXAMPLE, method: answer.method })).toMatchObject(answer);
});
