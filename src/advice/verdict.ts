import { counted, formatDuration, formatPercent } from "../base/format.ts";
import type { Facts } from "../run/facts.ts";
import { failedEarly } from "../run/incidents.ts";
import { ratio } from "../run/numbers.ts";
import { lengthOf } from "../run/spans.ts";
import { type RankedDiagnosis, wastedShare } from "./diagnose.ts";

/** "unknown": nothing is wrong in what the log shows, but it does not show enough. */
export type Health = "failed" | "needs-tuning" | "healthy" | "unknown";

export interface Verdict {
  health: Health;
  text: string;
}

const lowerFirst = (title: string): string => title.replace(/^(?!Java|Kryo)./, (first) => first.toLowerCase());

export function verdictOf(facts: Facts, diagnoses: readonly RankedDiagnosis[]): Verdict {
  const { run, wall } = facts;
  const [top] = diagnoses;
  const durationMs = lengthOf(run.app);
  if (top?.severity === "error") {
    const failedJobs = Number(top.evidence.failedJobs ?? 0);
    const wentOn = run.jobs.at(-1)?.status === "succeeded";
    const what = failedJobs > 0 && wentOn ? `${failedJobs} of ${counted(run.jobs.length, "job")} failed` : "Failed";
    return { health: "failed", text: `${what}: ${lowerFirst(top.title)}.` };
  }
  if (top?.severity === "warning") {
    const wasted = wastedShare(facts, top);
    const cost =
      wasted > 0
        ? `, which wasted about ${formatPercent(wasted)} of the ${top.gibMs ? "heap" : "core time"}`
        : top.wallMs >= 1000
          ? `, which cost about ${formatDuration(top.wallMs)} of ${formatDuration(durationMs)}`
          : "";
    return { health: "needs-tuning", text: `Main problem: ${lowerFirst(top.title)}${cost}.` };
  }
  if (run.tasks.count === 0)
    return {
      health: "unknown",
      text: `No verdict: ${run.sliced ? "no stage starts in this slice" : "the log records no task"}.`,
    };
  if (failedEarly(run))
    return { health: "unknown", text: "No verdict: the last job failed, and the rule that says why is off." };
  if (!run.whole)
    return {
      health: "unknown",
      text: "No verdict: the log is incomplete, though nothing costly shows in what is there.",
    };
  const outside = 1 - ratio(wall.stagesMs, durationMs);
  const aside = outside > 0.5 ? ` in the stages, but ${formatPercent(outside)} of the time went outside them` : "";
  return { health: "healthy", text: `Nothing costly found${aside}.` };
}
