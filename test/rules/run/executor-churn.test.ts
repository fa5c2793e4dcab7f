import { testRunRule } from "../../support/run-rule.ts";
import { log, times } from "../../support/synthetic-log.ts";

function churning(pauseMs, reason = "Executor killed by driver.", name = "job") {
  const built = log({ name, executors: 1, conf: { "spark.dynamicAllocation.enabled": "true" } });
  for (let id = 1; id <= 4; id++)
    built
      .stage(times(2, {}))
      .removeExecutor(`${id}`, reason)
      .wait(pauseMs)
      .addExecutor(`${id + 1}`, 8000);
  return built.stage(times(2, {}));
}

testRunRule("executor-churn", {
  fires: {
    "executors replaced at once": [
      churning(2000),
      { cost: { wallMs: 32_000 }, settings: { "spark.dynamicAllocation.executorIdleTimeout": "90s" } },
    ],
    "a shell, where waiting less costs more": [
      churning(2000, undefined, "Spark shell"),
      { says: "If quick answers in this session matter more", settings: {} },
    ],
  },
  silent: {
    "executors that then sit idle for far longer": churning(2000).wait(3_600_000).stage(times(2, {})),
    "long pauses": churning(600_000),
    "executors that failed": churning(2000, "Executor Process Lost"),
  },
});
