import { testRunRule } from "../../support/run-rule.ts";
import { FITTING, log, times } from "../../support/synthetic-log.ts";

const loop = (count, width, name = () => "count at job.py:7") =>
  times(count, 0).reduce((built, _, index) => built.stage(times(width, { ms: 2000 }), { name: name(index) }), log());

testRunRule("sequential-jobs", {
  fires: {
    "a loop of one-task jobs": [loop(20, 1), { cost: { wallMs: 30_000 }, says: "thread pool" }],
  },
  silent: {
    "schema inference": loop(20, 1, () => "parquet at job.py:2"),
    "MLlib's iterations": times(20, 0).reduce((built) => built.stage([{ ms: 2000 }], { stack: FITTING }), log()),
    "commands typed into a shell": times(20, 0).reduce(
      (built) => built.wait(5000).stage([{ ms: 2000 }]),
      log({ name: "Spark shell" }),
    ),
    "jobs that fill the slots": loop(20, 4),
    "a few jobs": loop(5, 1),
    "different calls": loop(20, 1, (line) => `count at job.py:${line}`),
  },
});
