import { existsSync } from "node:fs";
import { join } from "node:path";
import { LAB_HOME, type Spark } from "../install.ts";
import { archiveClasses, NO_VERIFICATION } from "../quick-jvm.ts";
import { WAREHOUSE } from "./data.ts";

/**
 * Settings that shorten a JVM's start and leave its compilers alone.
 * `quickJvms` would not do here: without the optimising compiler, parsing JSON takes three times the CPU.
 */
export async function quickStart(spark: Spark): Promise<Record<string, string>> {
  const archive = join(LAB_HOME, `causes-classes-${spark.version}.jsa`);
  if (!existsSync(archive)) {
    await archiveClasses(spark, archive, { workload: "causes/stock_shortfalls", args: [WAREHOUSE, "after"] });
  }
  const options = `${NO_VERIFICATION} -XX:SharedArchiveFile=${archive}`;
  return { "spark.driver.extraJavaOptions": options, "spark.executor.extraJavaOptions": options };
}
