import { forecast } from "../src/forecast/forecast.ts";
import { loadRun } from "../src/host/load-run.ts";
import { Facts } from "../src/run/facts.ts";
import { grownLog, TASK_HEAVY } from "./grown-logs.ts";

const BUDGET_MS = 2000;

const log = process.argv[2] ?? (await grownLog(TASK_HEAVY));
const started = performance.now();
const run = await loadRun(log);
const read = performance.now();
// Once, and cold, as the command runs it.
const { curve } = forecast(new Facts(run));
const ms = performance.now() - read;
console.log(
  `${run.tasks.count} tasks over ${curve.length} executor counts: ${Math.round(ms)} ms, ${(ms / (read - started)).toFixed(2)} times the reading`,
);
if (ms > BUDGET_MS) {
  console.error(`Over the budget of ${BUDGET_MS} ms.`);
  process.exitCode = 1;
}
