import { testRunRule } from "../../support/run-rule.ts";
import { log, MIB, shuffleQuery, times } from "../../support/synthetic-log.ts";

const KRYO = { "spark.serializer": "org.apache.spark.serializer.KryoSerializer" };
const tasks = (ms = 20_000) => times(8, { ms, write: 100 * MIB, writeRecords: 8e6 });

testRunRule("java-serialization", {
  fires: { "an RDD shuffle": [log().stage(tasks()), { settings: KRYO }] },
  silent: {
    Kryo: log({ conf: KRYO }).stage(tasks()),
    Python: log().stage(tasks(), { rdds: ["PairwiseRDD", "PythonRDD"] }),
    "a DataFrame": shuffleQuery(log(), tasks()),
    "records too small for it": log().stage(tasks().map((task) => ({ ...task, write: 40 * MIB }))),
    "records too fast for it": log().stage(tasks(3000)),
  },
});
