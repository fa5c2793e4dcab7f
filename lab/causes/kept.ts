import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LAB_HOME } from "../install.ts";
import type { Job } from "./cases.ts";

const KEPT = join(LAB_HOME, "causes");

export interface Trial {
  /** The application's duration, start-up included. */
  durationMs: number;
  /** Of the tasks' JVM threads. Spark does not count Python workers or the garbage collector. */
  cpuMs: number;
  /** The job's digests of its own output. */
  digest: string;
}

/** What is kept of one variant of a job, beside the log of its last trial. */
export interface Figures {
  trials: Trial[];
  /** Spark's version and the hardware, noted at the time because the report may be written elsewhere. */
  setting: string;
  /** Where the last trial ran. Its log names this folder, so scrubbing needs it. */
  runFolder: string;
}

export function logOf(job: Job, variant: string): string {
  return join(KEPT, `${job.name}-${variant}`);
}

/** Apart from the logs, so that the folder can be given to `fleet` or a shell loop. */
function figuresPath(job: Job, variant: string): string {
  return join(KEPT, "figures", `${job.name}-${variant}.json`);
}

export function figuresOf(job: Job, variant: string): Figures | undefined {
  const path = figuresPath(job, variant);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
}

export function keep(job: Job, variant: string, eventLog: string, figures: Figures): void {
  mkdirSync(join(KEPT, "figures"), { recursive: true });
  renameSync(eventLog, logOf(job, variant));
  writeFileSync(figuresPath(job, variant), JSON.stringify(figures, null, 2));
}
