import { testRunRule } from "../../support/run-rule.ts";
import { structured } from "../../support/synthetic-stream.ts";

const shares = [1, 1, 17, 1];

testRunRule("skewed-source", {
  fires: {
    "a hot Kafka partition": [structured({ shares }), { says: "reads 85% of the rows, from partition 2" }],
    "one large file in each batch": [structured({ shares, source: "files" }), { says: "repartition(4)" }],
  },
  silent: {
    "even partitions": structured(),
    "skew that costs milliseconds": structured({ shares, rowMs: 0.01 }),
    "a single slot, which has nobody to share with": structured({
      shares,
      rowMs: 0.5,
      cluster: { executors: 1, cores: 1 },
    }),
  },
});
