import { expect, test } from "vitest";
import { findingsOf } from "../../support/logs.ts";
import { GIB, log, MIB, shuffleQuery, times } from "../../support/synthetic-log.ts";

const tiny = times(2000, { ms: 40, runMs: 15, read: 300 });
const on = (version) => log({ version, conf: { "spark.sql.shuffle.partitions": "2000" } });

test.each([
  ["Spark 2.4", shuffleQuery(on("2.4.8"), tiny), { "spark.sql.shuffle.partitions": "8" }],
  [
    "Spark 3.1",
    shuffleQuery(on("3.1.2"), tiny),
    { "spark.sql.adaptive.enabled": "true", "spark.sql.shuffle.partitions": "200" },
  ],
  [
    "a job with a large shuffle too",
    shuffleQuery(shuffleQuery(on("2.4.8"), tiny), times(2000, { ms: 210, read: (64 * GIB) / 2048 })),
    { "spark.sql.shuffle.partitions": "1000" },
  ],
])("advice for %s", async (_, built, settings) => {
  const [finding] = await findingsOf("tiny-tasks", built);
  expect(finding.settings).toEqual(settings);
});

test.each([
  ["a few tiny tasks", tiny.slice(0, 50)],
  ["short tasks that are all work", times(2000, { ms: 150, runMs: 149, read: 8 * MIB })],
  ["tasks of a second", times(200, { ms: 1000, runMs: 900 })],
])("is quiet on %s", async (_, tasks) => {
  expect(await findingsOf("tiny-tasks", shuffleQuery(on("2.4.8"), tasks))).toEqual([]);
});

test("an RDD's shuffle that inherits its count from a DataFrame's is the same finding", async () => {
  const built = shuffleQuery(on("2.4.8"), tiny).stage(tiny, { rdds: ["ShuffledRDD"], after: 1 });
  expect(await findingsOf("tiny-tasks", built)).toMatchObject([{ message: expect.stringContaining("1 other stage") }]);
});
