import { existsSync, mkdirSync, rmSync } from "node:fs";
import { installSpark } from "../install.ts";
import { record } from "../record.ts";
import { type Job, variantsOf } from "./cases.ts";
import { figuresOf, logOf } from "./kept.ts";

/** Stores the kept logs, scrubbed, as the tests' fixtures. */
export async function recordFixtures(jobs: readonly Job[]): Promise<void> {
  const spark = await installSpark("3.5");
  for (const job of jobs) {
    for (const variant of variantsOf(job)) {
      const eventLog = logOf(job, variant);
      const folder = figuresOf(job, variant)?.runFolder;
      if (!folder || !existsSync(eventLog)) throw new Error(`${job.name} has no "${variant}" log. Run it first.`);
      // `record` both scrubs this folder's name from the log, and works in it.
      mkdirSync(folder, { recursive: true });
      await record(
        spark,
        { eventLog, folder, exitCode: 0, output: "" },
        `test/fixtures/logs/causes/${job.name}-${variant}`,
      );
      rmSync(folder, { recursive: true });
    }
  }
}
