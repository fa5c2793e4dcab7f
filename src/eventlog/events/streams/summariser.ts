import { appendTo } from "../../../base/collections.ts";
import type { Span } from "../../../run/model.ts";
import { totalLength, union } from "../../../run/spans.ts";
import type { BatchRef, Summarised } from "../../../run/streams/model.ts";
import { addTotals, NO_TOTALS, totalsOf } from "../../../run/totals.ts";
import type { EventReader } from "../event-reader.ts";
import type { JobRecord } from "../jobs.ts";
import type { StageRecord } from "../stages.ts";

/** Of each stream, the last so many batches keep their jobs, stages, plans and tasks. Fewer do if they hold more tasks. */
const IN_DETAIL = { mostBatches: 200, leastBatches: 20, mostTasks: 100_000 };
/** Earlier batches in which something failed keep theirs too, up to so many. */
const MOST_FAILED_BATCHES = 100;
const JOBS_BETWEEN_PASSES = 400;

const keyOf = ({ streamId, id }: BatchRef): string => `${streamId} ${id}`;

/** Keeps the memory for a long stream bounded, by dropping the detail of its earlier batches as the log is read. */
export class Summariser {
  summarised: Summarised | undefined;
  private jobsSincePass = 0;

  constructor(private readonly events: EventReader) {}

  jobEnded(): void {
    // A pass copies every task that is kept, so with many of those it comes less often.
    if (++this.jobsSincePass < Math.max(JOBS_BETWEEN_PASSES, this.events.tasks.rows.count / 500)) return;
    this.jobsSincePass = 0;
    this.pass();
  }

  pass(): void {
    const { jobs, stages, queries, tasks, rdds, accumulators } = this.events;
    const earlier = this.earlierBatches();
    if (earlier.size === 0) return;
    const isEarlier = (batch: BatchRef | undefined): boolean => batch !== undefined && earlier.has(keyOf(batch));
    const goneJobs = [...jobs.jobs.values()].filter(({ batch }) => isEarlier(batch));
    const gone = new Set(stages.stages.filter(({ job }) => isEarlier(job?.batch)));
    const sum = this.summarised ?? {
      end: 0,
      batches: 0,
      jobs: 0,
      totals: NO_TOTALS,
      inputRecords: 0,
      taskMs: 0,
      stagesMs: 0,
    };
    const spans: Span[] = [];
    for (const [stage, table] of tasks.drop(gone)) {
      sum.totals = addTotals(sum.totals, totalsOf(table));
      sum.inputRecords += table.sum("inputRecords");
      sum.taskMs += table.sum("durationMs");
      if (stage.submitted && stage.completed) spans.push({ start: stage.submitted, end: stage.completed });
      for (const id of stage.accumulatorIds) accumulators.delete(id);
    }
    sum.stagesMs += totalLength(union(spans));
    sum.batches += earlier.size;
    sum.jobs += goneJobs.length;
    for (const { end = 0 } of goneJobs) sum.end = Math.max(sum.end, end);
    this.summarised = sum;
    stages.drop(gone);
    jobs.drop(goneJobs);
    const queriesOf = (some: Iterable<JobRecord>): Set<number | undefined> =>
      new Set([...some].map((job) => job.queryId));
    queries.drop(queriesOf(goneJobs), sum.end, queriesOf(jobs.jobs.values()));
    rdds.keepOnly(stages.stages.flatMap((stage) => stage.rdds));
  }

  private earlierBatches(): Set<string> {
    const stagesOf = new Map<JobRecord | undefined, StageRecord[]>();
    for (const stage of this.events.stages.stages) appendTo(stagesOf, stage.job, stage);
    const streams = new Map<string, Map<string, JobRecord[]>>();
    for (const job of this.events.jobs.jobs.values()) {
      if (!job.batch) continue;
      const batches = streams.get(job.batch.streamId) ?? new Map<string, JobRecord[]>();
      streams.set(job.batch.streamId, batches);
      appendTo(batches, keyOf(job.batch), job);
    }
    const earlier = new Set<string>();
    for (const batches of streams.values()) {
      let tasks = 0;
      let failed = 0;
      for (const [age, [key, jobs]] of [...batches].reverse().entries()) {
        const stages = jobs.flatMap((job) => stagesOf.get(job) ?? []);
        for (const { plannedTasks = 0 } of stages) tasks += plannedTasks;
        const isRecent = age < IN_DETAIL.leastBatches || (age < IN_DETAIL.mostBatches && tasks <= IN_DETAIL.mostTasks);
        const hasFailure =
          jobs.some(({ status }) => status === "failed") || stages.some(({ failures }) => failures.size > 0);
        if (!isRecent && !(hasFailure && failed++ < MOST_FAILED_BATCHES)) earlier.add(key);
      }
    }
    return earlier;
  }
}
