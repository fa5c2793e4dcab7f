import { testRunRule } from "../../support/run-rule.ts";
import { FITTING, GIB, lineage, log, scan, scanQuery, times } from "../../support/synthetic-log.ts";

const tasks = times(8, { ms: 20_000, input: GIB });

testRunRule("rdd-work", {
  fires: {
    Python: [
      log().stage(tasks, { rdds: lineage(1, ["count at job.py:7"], { name: "PythonRDD" }) }),
      { severity: "warning" },
    ],
    "the JVM": [log().stage(tasks, { rdds: lineage(1, ["map at Job.scala:7"]) }), { severity: "info" }],
    "a typed lambda": [
      scanQuery(log(), tasks, scan("sales"), ["DeserializeToObject", "", { "number of output rows": 1e8 }]),
      { says: "typed Dataset lambda" },
    ],
  },
  silent: {
    "a DataFrame": scanQuery(log(), tasks, scan("sales")),
    MLlib: log().stage(tasks, { rdds: lineage(1, ["map at Summarizer.scala:232"]), stack: FITTING }),
    "a DataFrame under .rdd": log().stage(tasks, { rdds: lineage(1, ["Sort at Job.scala:7"]) }),
  },
});
