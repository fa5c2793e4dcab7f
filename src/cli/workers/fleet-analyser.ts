import { parentPort, workerData } from "node:worker_threads";
import { InputError } from "../../base/errors.ts";
import { summariesOfFrames } from "../../host/fleet/pipe.ts";
import { scanTask } from "../../host/fleet/scan-task.ts";
import type { ScanTask } from "../../host/fleet/task.ts";
import { readProject } from "../../host/project-file.ts";
import { printable } from "../../report/text.ts";

// Turns logs into summaries: as a thread of `fleet`, or as a process that a Spark executor feeds.

async function serveExecutor(project: string | undefined): Promise<void> {
  const rules = project === undefined ? {} : await readProject(project, () => process.stdin);
  // By this line the job tells a log that killed the analyser from an analyser that cannot start.
  process.stdout.write("ready\n");
  for await (const line of summariesOfFrames(process.stdin, rules)) process.stdout.write(line);
}

if (parentPort) {
  parentPort.on("message", async (task: ScanTask) => parentPort?.postMessage(await scanTask(task, workerData)));
} else {
  // The executor has gone, and with it whoever could be told.
  process.stdout.on("error", () => process.exit(2));
  await serveExecutor(process.argv[2]).catch((error: unknown) => {
    // Before "ready", the job shows this as the reason why it fails.
    const reason = error instanceof InputError ? error.message : String(error);
    process.stdout.write(`${printable(reason)}\n`, () => process.exit(2));
  });
}
