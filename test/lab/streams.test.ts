import { rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { installSpark } from "../../lab/install.ts";
import { startKafka } from "../../lab/streams/kafka.ts";
import { figuresOf } from "../../lab/streams/prove.ts";
import { runStream } from "../../lab/streams/run.ts";
import { CASES } from "../../lab/table-formats/cases.ts";
import { proveCase } from "../../lab/table-formats/prove.ts";
import { analyze } from "../../src/index.ts";

// Whether a stream keeps up depends on the machine, so that is left to `npm run lab:streams`.

test("the batches of a stateful stream from Kafka, on Spark 4, equal its recentProgress", async () => {
  const kafka = await startKafka();
  onTestFinished(kafka.stop);
  const options = { trigger: 1, seconds: 1, leastBatches: 5 };
  const job = { workload: "counts", cores: 2, feed: { partitions: 2, rate: 200 }, options };
  const { eventLog, folder, progress } = await runStream(await installSpark("4"), job, async () => kafka);
  const { streams, verdict } = await analyze(eventLog);
  const batches = progress.filter(({ durationMs }) => "addBatch" in durationMs).map(figuresOf);
  expect(batches.at(-1).stateRows).toBeGreaterThan(0);
  expect(streams).toMatchObject([{ name: "page_counts", lastBatches: batches, backlog: { unit: "rows" } }]);
  expect(verdict.health).not.toBe("failed");
  rmSync(folder, { recursive: true });
});

test.each(CASES.filter(({ workload }) => workload === "merge"))(
  "on $format, the statement of table-rewrite shrinks a MERGE",
  async (each) => {
    const { before, after } = await proveCase(await installSpark("3.5"), each);
    expect(after.measured).toBeLessThan(before.measured / 100);
    for (const { outcome } of [before, after]) rmSync(outcome.folder, { recursive: true });
  },
);
