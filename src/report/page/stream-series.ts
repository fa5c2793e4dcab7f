import type { Run } from "../../run/model.ts";
import { ratio, sumOf } from "../../run/numbers.ts";
import { lengthOf } from "../../run/spans.ts";
import type { Batch } from "../../run/streams/model.ts";
import { backlogAt, pacesOf, rowsLeftBy, rowsOf } from "../../run/streams/pace.ts";

/** One batch, or several in a row, at its start since the application's. Null stands for what the log does not say. */
export interface StreamPoint {
  startMs: number;
  batches: number;
  /** The longest. */
  batchMs: number;
  /** Rows a second. */
  inputRate: number | null;
  processedRate: number | null;
  /** As of the last. */
  backlog: number | null;
  stateBytes: number | null;
  stateRows: number | null;
}

const MOST_POINTS = { stream: 400, page: 2000 };

/** For each of the report's streams, in their order. */
export function streamSeries(run: Run): StreamPoint[][] {
  const paces = pacesOf(run);
  const most = Math.max(10, Math.min(MOST_POINTS.stream, MOST_POINTS.page / paces.length));
  return paces.map(({ stream: { batches, kind, stateOperators } }) => {
    const size = Math.ceil(batches.length / most);
    return Array.from({ length: Math.ceil(batches.length / size) }, (_, index): StreamPoint => {
      const group = batches.slice(index * size, (index + 1) * size);
      const first = group[0] as Batch;
      const last = group.at(-1) as Batch;
      const before = first.isFirst ? undefined : batches[index * size - 1];
      const { progress } = last;
      const rows = sumOf(group, rowsOf);
      const perSecond = (amount: number, ms: number): number =>
        Number((1000 * ratio(Math.max(0, amount), ms)).toPrecision(4));
      const hasState = progress !== undefined && stateOperators.length > 0;
      return {
        startMs: first.start - run.app.start,
        batches: group.length,
        batchMs: group.reduce((longest, batch) => Math.max(longest, lengthOf(batch)), 0),
        inputRate:
          progress && before
            ? perSecond(rows + rowsLeftBy(last) - rowsLeftBy(before), last.start - before.start)
            : null,
        processedRate: progress ? perSecond(rows, sumOf(group, lengthOf)) : null,
        backlog: backlogAt(kind, last)?.amount ?? null,
        stateBytes: hasState ? progress.stateBytes : null,
        stateRows: hasState ? progress.stateRows : null,
      };
    });
  });
}
