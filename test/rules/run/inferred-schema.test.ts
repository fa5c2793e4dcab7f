import { testRunRule } from "../../support/run-rule.ts";
import { GIB, log, node, reading, times } from "../../support/synthetic-log.ts";

const pass = times(8, { ms: 20_000, input: GIB });
const footers = (count) => times(count, 0).reduce((built) => built.stage([{ ms: 800 }], reading("parquet")), log());

testRunRule("inferred-schema", {
  fires: {
    "a pass over JSON": [
      log().stage(pass, { ...reading("json"), rdds: ["FileScanRDD"] }),
      { cost: { wallMs: 40_000, basis: "measured" }, says: "8 GiB of the JSON input", language: "scala" },
    ],
    "a view over CSV in SQL": [
      log().query(node("Execute CreateTempViewUsing"), (query) => query.stage(pass, { rdds: ["FileScanRDD"] }), {
        description: "CREATE TEMPORARY VIEW sales USING csv OPTIONS (inferSchema 'true')",
      }),
      { says: "the CSV input" },
    ],
    "a job for each of many tables": [footers(20), { cost: { wallMs: 16_000 }, says: "20 jobs" }],
  },
  silent: {
    "a few footers": footers(3),
    "the job's own scan": log().stage(pass, { rdds: ["FileScanRDD"] }),
    "a write with the same method's name": log().stage(
      pass.map((task) => ({ ...task, output: GIB })),
      { name: "json at job.py:9", rdds: ["FileScanRDD"] },
    ),
  },
});
