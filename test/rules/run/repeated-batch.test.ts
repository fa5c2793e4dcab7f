import { expect, test } from "vitest";
import { analyze } from "../../../src/index.ts";
import { testRunRule } from "../../support/run-rule.ts";
import { structured } from "../../support/synthetic-stream.ts";

testRunRule("repeated-batch", {
  fires: { "three actions on one batch": [structured({ passes: 3 }), { says: "3 times, once for each action" }] },
  silent: {
    "one action": structured(),
    "a batch that is quick to read again": structured({ passes: 2, rowMs: 0.01 }),
  },
});

test("a row that is read twice arrives once", async () => {
  const [stream] = (await analyze(structured({ passes: 2 }).bytes)).streams;
  expect(stream.inputRowsPerSecond).toBe(1000);
  expect(stream.lastBatches.at(-1).inputRowsPerSecond).toBe(2000);
});
