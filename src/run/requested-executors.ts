import { DYNAMIC_FLOORS } from "../spark/count-keys.ts";
import type { Run } from "./model.ts";
import { ranOn } from "./platform.ts";

/** The settings that give the application `count` executors of `cores`, or under dynamic allocation up to so many. */
export function countSettings(run: Run, count: number, cores: number): Record<string, string> {
  const { conf } = run;
  if (conf.get("spark.dynamicAllocation.enabled")) {
    const floors = DYNAMIC_FLOORS.filter((key) => (conf.explicit(key) ?? 0) > count);
    return Object.fromEntries(["spark.dynamicAllocation.maxExecutors", ...floors].map((key) => [key, String(count)]));
  }
  return ranOn(run) === "standalone"
    ? { "spark.cores.max": String(count * cores), "spark.executor.cores": String(cores) }
    : { "spark.executor.instances": String(count) };
}
