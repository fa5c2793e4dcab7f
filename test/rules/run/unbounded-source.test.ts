import { testRunRule } from "../../support/run-rule.ts";
import { structured } from "../../support/synthetic-stream.ts";

testRunRule("unbounded-source", {
  fires: {
    "a first batch that takes a whole topic": [
      structured({ backlog: 1e6 }),
      { severity: "warning", says: "maxOffsetsPerTrigger to 40,000" },
    ],
    "a first batch that takes a whole folder": [
      structured({ backlog: 1e6, source: "files" }),
      { says: "maxFilesPerTrigger" },
    ],
  },
  silent: {
    "the same backlog under a limit": structured({ backlog: 1e6, limit: 30_000, batches: 100 }),
    "a stream without a backlog": structured(),
    "a stream that is behind, which a limit would only hide": structured({ rowMs: 8, batches: 8 }),
  },
});
