import { expect, test } from "vitest";
import { findingsOf } from "../../support/logs.ts";
import { GIB, log, MIB, shuffleQuery, times } from "../../support/synthetic-log.ts";

const wide = (conf = {}) => log({ executors: 4, cores: 4, conf });
const two = times(2, { ms: 60_000, read: GIB });

test.each([
  [
    "few shuffle partitions",
    shuffleQuery(wide({ "spark.sql.shuffle.partitions": "2" }), two),
    { "spark.sql.shuffle.partitions": "32" },
    /more, smaller/,
  ],
  [
    "partitions coalesced too far",
    shuffleQuery(wide(), times(2, { ms: 60_000, read: MIB })),
    {
      "spark.sql.adaptive.advisoryPartitionSizeInBytes": "1m",
      "spark.sql.adaptive.coalescePartitions.minPartitionSize": "64k",
    },
    /more, smaller/,
  ],
  [
    "a window without a partition",
    shuffleQuery(wide(), two.slice(1), { exchange: "SinglePartition" }),
    {},
    /partitionBy/,
  ],
  [
    "a repartition by column, into the one partition that is set",
    shuffleQuery(wide({ "spark.sql.shuffle.partitions": "1" }), two.slice(1), {
      exchange: "SinglePartition, REPARTITION_BY_COL",
    }),
    { "spark.sql.shuffle.partitions": "32", "spark.sql.adaptive.advisoryPartitionSizeInBytes": "32m" },
    /more, smaller/,
  ],
  [
    "files that cannot be split",
    wide().stage(times(2, { ms: 60_000, input: GIB }), { rdds: ["FileScanRDD"] }),
    {},
    /repartition\(32\)/,
  ],
  [
    "files cut for fewer cores",
    wide({ "spark.default.parallelism": "2" }).stage(times(2, { ms: 60_000, input: 128 * MIB }), {
      rdds: ["FileScanRDD"],
    }),
    { "spark.sql.files.maxPartitionBytes": "8m" },
    /smaller pieces/,
  ],
  ["a coalesce", wide().stage(two, { rdds: ["CoalescedRDD", "ShuffledRowRDD"] }), {}, /code/],
  ["a stream", wide().stage(two, { rdds: ["ShuffledRowRDD"], description: "id = 1\nrunId = 2" }), {}, /checkpoint/],
])("advice for %s", async (_, built, settings, fix) => {
  const [finding] = await findingsOf("too-few-tasks", built);
  expect(finding.settings).toEqual(settings);
  expect(finding.fix).toMatch(fix);
});

test("idle cores are given work, not taken away", async () => {
  expect(await findingsOf("idle-executors", wide().stage(two))).toEqual([]);
});

test.each([
  ["a task for every slot", times(16, { ms: 60_000 })],
  ["a short single task", [{ ms: 3000 }]],
])("is quiet on %s", async (_, tasks) => {
  expect(await findingsOf("too-few-tasks", wide().stage(tasks))).toEqual([]);
});
