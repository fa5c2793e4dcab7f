import assert from "node:assert/strict";
import { analyzeLongStream } from "./long-stream.ts";
import { megabytes, seconds } from "./measure.ts";

// The peak memory of `analyze` on a long synthetic stream. The larger log needs 10 GB of disk.

for (const batches of [10_000, 100_000]) {
  const { bytes, ms, peakBytes, stdout } = await analyzeLongStream(batches);
  assert.equal(JSON.parse(stdout).streams[0].batches, batches);
  console.log(`${batches} batches, ${megabytes(bytes)}: ${seconds(ms)}, peak RSS ${megabytes(peakBytes)}`);
}
