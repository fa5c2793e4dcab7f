import { expect, test } from "vitest";
import { analyze } from "../../../src/index.ts";
import { findingsOf } from "../../support/logs.ts";
import { GIB, log, MIB, shuffleQuery, times } from "../../support/synthetic-log.ts";

const spilling = times(8, { ms: 60_000, read: GIB, spill: GIB });
const conf = { "spark.sql.shuffle.partitions": "8" };

test.each([
  ["a SQL shuffle", shuffleQuery(log({ conf }), spilling), { "spark.sql.shuffle.partitions": "40" }],
  [
    "partitions that AQE coalesced",
    shuffleQuery(log({ conf: { "spark.sql.adaptive.advisoryPartitionSizeInBytes": "1g" } }), spilling),
    { "spark.sql.adaptive.advisoryPartitionSizeInBytes": "128m" },
  ],
  [
    "an RDD shuffle",
    log()
      .stage(times(8, {}))
      .stage(spilling, { rdds: ["ShuffledRDD"], after: 1 }),
    { "spark.default.parallelism": "40" },
  ],
  [
    "a count fixed in code",
    shuffleQuery(log({ conf }), spilling, { exchange: "RoundRobinPartitioning(8), REPARTITION_BY_NUM" }),
    {},
  ],
  [
    "a slight spill that no count fixes",
    log().stage(times(8, { ms: 9000, spill: 200 * MIB })),
    { "spark.executor.memory": "8g" },
  ],
])("advice for %s", async (_, built, settings) => {
  const [finding] = await findingsOf("spill", built);
  expect(finding.severity).toBe("warning");
  expect(finding.settings).toEqual(settings);
});

test.each([
  ["no spill", times(8, { ms: 60_000, read: GIB })],
  ["a spill that costs nothing", times(8, { ms: 60_000, read: GIB, spill: 3 * MIB })],
  ["a skewed task's spill", [...times(7, { ms: 2000, read: MIB }), spilling[0]]],
])("is quiet on %s", async (_, tasks) => {
  expect(await findingsOf("spill", shuffleQuery(log({ conf }), tasks))).toEqual([]);
});

test("a log without the metric could not be checked", async () => {
  const text = log().stage(spilling).end().text.replaceAll("Disk Bytes Spilled", "Other");
  expect((await analyze(Buffer.from(text))).unchecked.map(({ rule }) => rule)).toContain("spill");
});
