import { counted, formatDuration } from "../../base/format.ts";
import type { Run, Span } from "../../run/model.ts";
import { largestBy, sumOf } from "../../run/numbers.ts";
import { isStreaming } from "../../run/plan.ts";
import { isLocal } from "../../run/platform.ts";
import { clip, lengthOf, totalLength, union } from "../../run/spans.ts";
import { defineRule, needsAllTasks } from "../diagnosis/run-rule.ts";
import { stageName } from "../diagnosis/words.ts";
import { releaseWhenIdle } from "../remedies/executor-count.ts";

/** Dynamic allocation gives an executor back after a minute, and a new one takes a while to come. */
const WORTH_RELEASING_MS = 180_000;
const INTERACTIVE = /shell$|livy-session|zeppelin|thrift|jupyter|notebook|kyuubi|connect server|^SparkSQL::/i;

export const driverGaps = defineRule({
  id: "driver-gaps",
  summary: "The driver works alone for long stretches, with no stage running.",
  cannotCheck: needsAllTasks,
  thresholds: { minGapMs: 30_000, minShare: 0.2 },
  check({ run, wall }, { minGapMs, minShare }) {
    if (run.stages.length === 0 || run.stages.some(isStreaming)) return [];
    const queries = union(run.queries);
    const inQueries = (gap: Span): number => totalLength(queries.map((query) => clip(query, gap)));
    // Between the queries of a shell, a person is thinking.
    const lostIn = INTERACTIVE.test(run.app.name ?? "") ? inQueries : lengthOf;
    const gaps = gapsOf(run, wall.startupMs).filter((gap) => lengthOf(gap) >= minGapMs && lostIn(gap) >= minGapMs);
    const longest = largestBy(gaps, lostIn);
    const driverMs = sumOf(gaps, lostIn);
    if (!longest || driverMs < minShare * lengthOf(run.app)) return [];
    const before = run.stages.findLast(({ end }) => end <= longest.start);
    const insideQuery = inQueries(longest) > lostIn(longest) / 2;
    const cause = !insideQuery
      ? "The time is in the driver's own code, or in planning. Profile the driver with py-spy or async-profiler, and move loops over collected rows into Spark."
      : (before?.tasks.sum("outputBytes") ?? 0) > 0
        ? "The driver was committing a write. Write fewer files, or use a committer made for object storage."
        : "The driver was inside a query: listing files, planning, or building a broadcast. A thread dump of the driver tells which.";
    const release = isLocal(run) || lengthOf(longest) < WORTH_RELEASING_MS ? [] : releaseWhenIdle(run).changes;
    return [
      {
        title: "The driver works alone",
        message: `No stage ran for ${formatDuration(lostIn(longest))} ${before ? `after ${stageName(before)}` : "before the first"}${gaps.length > 1 ? `, the longest of ${counted(gaps.length, "such gap")}` : ""}.`,
        fix: release.length > 0 ? `${cause} Dynamic allocation can give executors back meanwhile.` : cause,
        hits: [],
        driverMs,
        changes: release,
        basis: "measured",
        evidence: { gaps: gaps.length, longestGapMs: lostIn(longest) },
      },
    ];
  },
});

function gapsOf({ app, stages }: Run, startupMs: number): Span[] {
  const busy = union([{ start: app.start - 1, end: app.start + startupMs }, ...stages]);
  return busy.map(({ end }, index) => clip({ start: end, end: busy[index + 1]?.start ?? app.end }, app));
}
