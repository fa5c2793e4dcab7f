import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { quickStart } from "../causes/quick-start.ts";
import { LAB_HOME, type Spark } from "../install.ts";
import { PLAIN_LOG } from "../record.ts";
import { runWorkload } from "../spark.ts";
import { type Application, MASTER } from "./cases.ts";

export const KEPT = join(LAB_HOME, "options");
/** The kernel counts processor time in hundredths of a second. */
const TICK_MS = 10;
/** Sums of floating-point numbers depend on their order, and so on the partitions. */
const TOLERANCE = 1e-6;

export interface Trial {
  log: string;
  completed: boolean;
  /** Of the whole machine, so with the driver, the compilers and Python's workers. */
  cpuMs: number;
  /** Sorted. */
  result: string[];
}

export function keptLog(application: string, label: string): string {
  return join(KEPT, application, label);
}

function machineCpuMs(): number {
  const [user = 0, nice = 0, system = 0] = readFileSync("/proc/stat", "utf8").split(/\s+/).slice(1).map(Number);
  return (user + nice + system) * TICK_MS;
}

/** Otherwise the first run would read its input from disk, and later ones from the page cache. */
function warmPageCache(folder: string): void {
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true }))
    if (entry.isFile()) readFileSync(join(entry.parentPath, entry.name));
}

/** Runs an application once, and keeps its log under `label`. */
export async function runTrial(
  spark: Spark,
  application: Application,
  label: string,
  settings: Readonly<Record<string, string>>,
  scale = 1,
): Promise<Trial> {
  const submission = await application.submission(spark, scale);
  // Spark's own log would break into the lines of the result.
  const conf = { ...PLAIN_LOG, ...(await quickStart(spark)), "spark.log.level": "OFF", ...settings };
  warmPageCache(submission.args[0]);
  const cpuBefore = machineCpuMs();
  const { exitCode, output, folder, eventLog } = await runWorkload(spark, { ...submission, master: MASTER, conf });
  const cpuMs = machineCpuMs() - cpuBefore;
  const log = keptLog(application.name, label);
  mkdirSync(dirname(log), { recursive: true });
  renameSync(eventLog, log);
  if (exitCode === 0) rmSync(folder, { recursive: true });
  console.error(`lab: ${application.name} ${label}: ${exitCode === 0 ? "completed" : `failed, see ${folder}`}`);
  const result = output.split("\n").filter((line) => application.result.test(line));
  return { log, completed: exitCode === 0, cpuMs, result: result.sort() };
}

export function hasSameResult({ result: a }: Trial, { result: b }: Trial): boolean {
  const wordsOf = (lines: string[]): string[] => lines.flatMap((line) => line.replace(/\.$/, "").split(" "));
  const others = wordsOf(b);
  const isSame = (word: string, index: number): boolean =>
    word === others[index] ||
    (word.includes(".") && Math.abs(Number(word) - Number(others[index])) <= TOLERANCE * Math.abs(Number(word)));
  return a.length > 0 && a.length === b.length && wordsOf(a).every(isSame);
}
