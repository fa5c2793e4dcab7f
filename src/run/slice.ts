import { InputError } from "../base/errors.ts";
import { formatDuration, formatList } from "../base/format.ts";
import type { Run, Span, Stage } from "./model.ts";
import { clip, lengthOf } from "./spans.ts";
import { TaskTable } from "./tasks.ts";

/** A date, or milliseconds since the application's start. */
export type Moment = Date | number;

export interface Slice {
  /** Only the stages that start from then on. */
  from?: Moment | undefined;
  to?: Moment | undefined;
  /** A SQL execution's id. Those nested in it come with it. */
  sql?: number | undefined;
}

/** The part of a run that one query, or the stages that started in a stretch of time, make up. */
export function sliceRun(run: Run, { from, to, sql }: Slice): Run {
  if (sql !== undefined && (from !== undefined || to !== undefined))
    throw new InputError("Choose either --sql, or --from and --to.");
  if (sql !== undefined) return ofQuery(run, sql);
  if (from === undefined && to === undefined) return run;
  const timeOf = (moment: Moment | undefined, otherwise: number): number =>
    moment instanceof Date ? moment.getTime() : moment === undefined ? otherwise : run.app.start + moment;
  const span = clip({ start: timeOf(from, run.app.start), end: timeOf(to, run.app.end) }, run.app);
  if (lengthOf(span) === 0) {
    const began = new Date(run.app.start).toISOString();
    throw new InputError(
      `--from and --to select no part of the log, which runs for ${formatDuration(lengthOf(run.app))} from ${began}.`,
    );
  }
  const inside = ({ start }: Span): boolean => start >= span.start && start < span.end;
  const stages = run.stages.filter(inside);
  const end = stages.reduce((latest, stage) => Math.max(latest, Math.min(stage.end, run.app.end)), span.end);
  return narrowed(run, { start: span.start, end }, stages, {
    jobs: run.jobs.filter(inside),
    queries: run.queries.filter(inside),
  });
}

function ofQuery(run: Run, id: number): Run {
  const query = run.queries.find((each) => each.id === id);
  if (!query) {
    const ids = run.queries.map((each) => each.id);
    throw new InputError(
      `The log has no SQL execution ${id}. ${ids.length > 0 ? `Its IDs are: ${formatList(ids, 8)}` : "It has none"}.`,
    );
  }
  const queries = run.queries.filter((each) => each === query || each.rootId === id);
  const ids = new Set<number | undefined>(queries.map((each) => each.id));
  const stages = run.stages.filter((stage) => ids.has(stage.query?.id));
  return narrowed(run, query, stages, { queries, jobs: run.jobs.filter(({ queryId }) => ids.has(queryId)) });
}

function narrowed(run: Run, { start, end }: Span, stages: Stage[], rest: Pick<Run, "jobs" | "queries">): Run {
  const kept = new Set(stages);
  const keptOf = <Holder extends { stages: Stage[] }>(holder: Holder): Holder => ({
    ...holder,
    stages: holder.stages.filter((stage) => kept.has(stage)),
  });
  const { app } = run;
  return {
    ...run,
    app: {
      ...app,
      start,
      end,
      hasStart: app.hasStart && start <= app.start,
      hasEnd: app.hasEnd && end >= app.end,
      exitCode: end >= app.end ? app.exitCode : undefined,
    },
    stages,
    tasks: TaskTable.joined(stages.map(({ tasks }) => tasks)),
    sliced: true,
    jobs: rest.jobs,
    queries: rest.queries.map(keptOf),
    streams: run.streams.map((stream) => ({
      ...stream,
      batches: stream.batches.filter((batch) => batch.start >= start && batch.start < end),
      ...(end < app.end && { unfinished: undefined, failure: undefined }),
    })),
    summarised: undefined,
    cached: run.cached.map(keptOf).filter((data) => data.stages.length > 0),
  };
}
