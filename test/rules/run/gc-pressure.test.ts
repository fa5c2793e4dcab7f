import { expect, test } from "vitest";
import { analyze } from "../../../src/index.ts";
import { findingsOf } from "../../support/logs.ts";
import { log, times } from "../../support/synthetic-log.ts";

const collecting = (share, conf = {}, ms = 30_000) => log({ conf }).stage(times(8, { ms, gcMs: share * ms }));
const databricks = {
  "spark.databricks.clusterUsageTags.clusterId": "1",
  "spark.databricks.clusterUsageTags.clusterNodeType": "c5.xlarge",
};

test.each([
  ["some collection", collecting(0.2), { "spark.executor.memory": "6g" }, /more heap/],
  ["much collection", collecting(0.4), { "spark.executor.memory": "8g" }, /more heap/],
  [
    "a heap near the pointer limit",
    collecting(0.4, { "spark.executor.memory": "20g" }),
    { "spark.executor.memory": "31g" },
    /more heap/,
  ],
  ["a heap at it", collecting(0.4, { "spark.executor.memory": "30g" }), {}, /already large/],
  ["local mode", collecting(0.4, { "spark.master": "local[2]" }), { "spark.driver.memory": "2g" }, /driver/],
  ["Databricks", collecting(0.4, databricks), {}, /worker type .* than c5\.xlarge/],
])("advice for %s", async (_, built, settings, fix) => {
  const [finding] = await findingsOf("gc-pressure", built);
  expect(finding.settings).toEqual(settings);
  expect(finding.fix).toMatch(fix);
});

test.each([
  ["ordinary collection", collecting(0.08)],
  ["a JVM that is warming up", collecting(0.6, {}, 2000)],
])("is quiet on %s", async (_, built) => {
  expect(await findingsOf("gc-pressure", built)).toEqual([]);
});

test("a cache of objects is to be serialised, and the heap is left alone", async () => {
  const tasks = times(8, { ms: 30_000, gcMs: 18_000 });
  const { findings, settings } = await analyze(log().cache(tasks, { blocks: 3 }).readCache(tasks).end().bytes);
  expect(findings).toMatchObject([{ rule: "gc-pressure", fix: expect.stringContaining("in serialised form") }]);
  expect(settings).toEqual({});
});
