import { existsSync, renameSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { LAB_HOME, type Spark } from "./install.ts";
import { runWorkload, type Submission } from "./spark.ts";
import { ensureTables } from "./tables.ts";

const LIGHT = "-XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote";

/** The job whose classes go into the archive. Its input must exist. */
type WarmUp = Pick<Submission, "workload" | "args">;

async function usualWarmUp(): Promise<WarmUp> {
  await ensureTables();
  return { workload: "proof/nightly_load" };
}

/**
 * Settings under which Spark's JVMs start in half the time: the quick compiler alone, and an archive of classes.
 * On two cores, several JVMs that load and compile would otherwise swamp what is measured.
 */
export async function quickJvms(spark: Spark, warmUp?: WarmUp): Promise<Record<string, string>> {
  const archive = join(LAB_HOME, `${warmUp ? basename(warmUp.workload) : "classes"}-${spark.version}.jsa`);
  if (!existsSync(archive)) {
    const conf = { "spark.driver.extraJavaOptions": `${LIGHT} -XX:ArchiveClassesAtExit=${archive}.partial` };
    const { folder } = await runWorkload(spark, { ...(warmUp ?? (await usualWarmUp())), master: "local[2]", conf });
    renameSync(`${archive}.partial`, archive);
    rmSync(folder, { recursive: true });
  }
  const options = `${LIGHT} -XX:SharedArchiveFile=${archive}`;
  return { "spark.driver.extraJavaOptions": options, "spark.executor.extraJavaOptions": options };
}
