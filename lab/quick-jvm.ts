import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { LAB_HOME, type Spark } from "./install.ts";
import { runWorkload, type Submission } from "./spark.ts";
import { ensureTables } from "./tables.ts";

export const NO_VERIFICATION = "-XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote";
const LIGHT = `-XX:TieredStopAtLevel=1 ${NO_VERIFICATION}`;

/** Runs `warmUp`, and stores the classes that it loaded. A JVM that is given the archive starts sooner. */
export async function archiveClasses(spark: Spark, archive: string, warmUp: Submission): Promise<void> {
  const conf = { "spark.driver.extraJavaOptions": `${LIGHT} -XX:ArchiveClassesAtExit=${archive}.partial` };
  const { folder } = await runWorkload(spark, { ...warmUp, master: "local[2]", conf });
  renameSync(`${archive}.partial`, archive);
  rmSync(folder, { recursive: true });
}

/**
 * Settings under which Spark's JVMs start in half the time: the quick compiler alone, and an archive of classes.
 * On two cores, several JVMs that load and compile would otherwise swamp what is measured.
 */
export async function quickJvms(spark: Spark): Promise<Record<string, string>> {
  const archive = join(LAB_HOME, `classes-${spark.version}.jsa`);
  if (!existsSync(archive)) {
    await ensureTables();
    await archiveClasses(spark, archive, { workload: "proof/nightly_load" });
  }
  const options = `${LIGHT} -XX:SharedArchiveFile=${archive}`;
  return { "spark.driver.extraJavaOptions": options, "spark.executor.extraJavaOptions": options };
}
