import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Spark } from "../install.ts";
import { runWorkload } from "../spark.ts";
import { ensureSuite, type Suite } from "./suites.ts";

export interface Application {
  suite: Suite;
  scale: number;
  /** The numbers of its queries. */
  queries: readonly number[];
}

/** What ran an application. It is kept with the log, because `check` may run elsewhere. */
export interface Machine {
  spark: string;
  cores: number;
  processor: string;
}

/** What an application leaves in its folder. */
export const filesIn = (folder: string) => ({
  eventLog: join(folder, "eventlog"),
  plans: join(folder, "plans.json"),
  machine: join(folder, "machine.json"),
  recording: join(folder, "executor.jfr"),
  generatedCode: join(folder, "generated-code.log"),
  stacks: join(folder, "stacks.tsv"),
  samples: join(folder, "samples.json"),
});

/** With one core, one task runs at a time, so a sample's time identifies its task. */
const MASTER = "local-cluster[1,1,4096]";

const SETTINGS = {
  "spark.driver.memory": "3g",
  "spark.executor.memory": "4g",
  "spark.sql.shuffle.partitions": "4",
  "spark.eventLog.compress": "false",
};

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

function profilerOptions(folder: string): string[] {
  const { recording, generatedCode } = filesIn(folder);
  return [
    `-XX:StartFlightRecording=settings=${beside("samples.jfc")},filename=${recording},dumponexit=true,maxsize=0`,
    `-XX:FlightRecorderOptions=stackdepth=256,repository=${join(folder, "jfr-repository")}`,
    // Otherwise a sample in compiled code is moved to the nearest safepoint, which may be in another operator.
    "-XX:+UnlockDiagnosticVMOptions -XX:+DebugNonSafepoints",
    `-Dlog4j2.configurationFile=${beside("executor-log4j2.properties")} -Dlab.generatedCode=${generatedCode}`,
  ];
}

/** Runs the queries in one Spark application with a profiler on its executor, and replaces `folder` with the results. */
export async function runApplication(spark: Spark, application: Application, folder: string): Promise<void> {
  const { suite, scale, queries } = application;
  const data = await ensureSuite(suite, scale);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const outcome = await runWorkload(spark, {
    workload: "tpc",
    args: [suite, data, folder, ...queries.map(String)],
    master: MASTER,
    conf: { ...SETTINGS, "spark.executor.extraJavaOptions": profilerOptions(folder).join(" ") },
  });
  if (outcome.exitCode !== 0)
    throw new Error(`${suite} failed. From ${outcome.folder}:\n${outcome.output.slice(-3000)}`);
  const files = filesIn(folder);
  const machine: Machine = { spark: spark.version, cores: cpus().length, processor: cpus()[0]?.model ?? "unknown" };
  writeFileSync(files.machine, JSON.stringify(machine));
  renameSync(outcome.eventLog, files.eventLog);
  rmSync(outcome.folder, { recursive: true });
}
