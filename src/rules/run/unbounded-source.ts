import { counted, formatCount, formatDuration, formatRows } from "../../base/format.ts";
import { largestBy, median } from "../../run/numbers.ts";
import { lengthOf } from "../../run/spans.ts";
import { stagesOfBatch } from "../../run/streams/batch-work.ts";
import { keepsUp, pacesOf, rowsOf } from "../../run/streams/pace.ts";
import { type Diagnosis, defineRule } from "../diagnosis/run-rule.ts";
import { theStream } from "../diagnosis/stream-words.ts";
import { dataFrameCode } from "../remedies/code.ts";
import { isKafka, roundedUp } from "../remedies/stream-size.ts";

const FILES = /^(?:FileStreamSource|CloudFilesSource|DeltaSource)/;
/** A limit of so many usual batches clears a backlog quickly, and keeps each batch short. */
const USUAL_BATCHES = 4;
const LONG_BATCH_MS = 60_000;

export const unboundedSource = defineRule({
  id: "unbounded-source",
  summary: "A stream's source has no limit on a batch, so one batch took a whole backlog.",
  judgesStreams: true,
  thresholds: { minRowsFactor: 10, minBatchMs: 10_000 },
  check: ({ run }, { minRowsFactor, minBatchMs }) =>
    pacesOf(run).flatMap((pace): Diagnosis[] => {
      const { stream, recent } = pace;
      const canLimit = isKafka(stream) || stream.sources.some(({ description }) => FILES.test(description));
      const usual = recent.filter((batch) => rowsOf(batch) > 0);
      const usualRows = median(usual.map(rowsOf));
      const usualMs = median(usual.map(lengthOf));
      const largest = largestBy(stream.batches, rowsOf);
      // A limit would only hide that a stream is behind, and a batch that left rows waiting had one.
      if (!canLimit || !largest || usualRows === 0 || !keepsUp(pace) || largest.progress?.backlog?.amount) return [];
      const rows = rowsOf(largest);
      if (rows < minRowsFactor * usualRows || lengthOf(largest) < Math.max(minBatchMs, 5 * usualMs)) return [];
      const strained = stagesOfBatch(run, stream, largest).some(
        ({ tasks, failures }) => failures.length > 0 || tasks.sum("diskSpillBytes") > 0,
      );
      const tasks = median(usual.map((batch) => stagesOfBatch(run, stream, batch)[0]?.tasks.count ?? 1));
      const periodMs = Math.max(pace.triggerMs ?? 0, usualMs);
      const limit = roundedUp(USUAL_BATCHES * Math.max(usualRows, ((pace.inputRowsPerSecond ?? 0) * periodMs) / 1000));
      const option = isKafka(stream) ? `"maxOffsetsPerTrigger", ${limit}` : undefined;
      return [
        {
          title: "No limit on a batch",
          headline: `${theStream(stream)} takes a whole backlog in one batch`,
          message: `Batch ${largest.id} of ${theStream(stream)}${largest.isFirst ? ", the first after a start," : ""} took ${formatRows(rows)} and ${formatDuration(lengthOf(largest))}. A usual one takes ${formatRows(usualRows)} and ${formatDuration(usualMs)}. Nothing is committed until such a batch ends, and a failure repeats all of it.`,
          fix: option
            ? `Set the source's option maxOffsetsPerTrigger to ${formatCount(limit)}. A backlog then takes somewhat longer to clear, in short batches.`
            : `Set the source's option maxFilesPerTrigger to ${USUAL_BATCHES} times the files of a usual batch, which has about ${counted(tasks, "task")}. A backlog then takes somewhat longer to clear, in short batches.`,
          ...(option && {
            code: dataFrameCode(
              ({ read, end }) => `${read.replace("read", "readStream")}.format("kafka").option(${option})${end}`,
            ),
          }),
          hits: [],
          changes: [],
          basis: "measured",
          severity: strained || lengthOf(largest) >= LONG_BATCH_MS ? "warning" : "info",
          stream: { pace },
          evidence: { rows, usualRows, batchMs: lengthOf(largest), rowLimit: limit },
        },
      ];
    }),
});
