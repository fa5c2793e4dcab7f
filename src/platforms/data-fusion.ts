import type { Platform } from "./platform.ts";

export const dataFusionPlatform: Platform = {
  title: "Data Fusion",
  manager: "yarn",
  cloud: "google",
  defaults: { deployMode: "cluster" },
  sparkDefaults: { "spark.sql.autoBroadcastJoinThreshold": "-1" },
};
