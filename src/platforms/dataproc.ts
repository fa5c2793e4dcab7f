import type { Platform } from "./platform.ts";

export const dataprocPlatform: Platform = {
  title: "Dataproc",
  manager: "yarn",
  cloud: "google",
  defaults: {},
  sparkDefaults: { "spark.dynamicAllocation.enabled": "true", "spark.shuffle.service.enabled": "true" },
};
