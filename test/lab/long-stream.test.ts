import { expect, test } from "vitest";
import { analyzeLongStream } from "../../bench/long-stream.ts";

// `npm run bench:streams` reads 100,000. Without the summarising, a tenth of that is already over the limit.

test("a stream of 10,000 batches, with all their plans and tasks, is read in under 350 MB", async () => {
  const { peakBytes, stdout } = await analyzeLongStream(10_000);
  expect(JSON.parse(stdout).streams).toMatchObject([{ batches: 10_000, keepingUp: true }]);
  expect(peakBytes).toBeLessThan(350e6);
});
