import { analyzeRun } from "../../advice/analysis.ts";
import { readRun } from "../../eventlog/read-run.ts";
import { redactRun } from "../../privacy/redact.ts";
import { runPage } from "../../report/page/run-page.ts";
import { messageOf } from "../parts/error-message.ts";
import { BROWSER, sourceOf } from "./blob-source.ts";
import type { Reply, WorkerRequest } from "./messages.ts";

const reply = (message: Reply): void => postMessage(message);

addEventListener("message", async ({ data: { files, goal, redact } }: MessageEvent<WorkerRequest>) => {
  try {
    const onProgress = (bytes: number, total: number | undefined): void => reply({ kind: "reading", bytes, total });
    const run = await readRun(sourceOf(files), { platform: BROWSER, onProgress });
    reply({ kind: "analysing" });
    reply({ kind: "done", page: await runPage(analyzeRun(redact ? redactRun(run) : run, { goal })) });
  } catch (error) {
    reply({ kind: "failed", message: messageOf(error) });
  }
});
