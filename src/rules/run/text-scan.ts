import { formatBytes, formatRows, MIB } from "../../base/format.ts";
import { shareOfSteps } from "../../profile/stage-steps.ts";
import { workOf } from "../../profile/work.ts";
import type { Facts } from "../../run/facts.ts";
import { sumOf } from "../../run/numbers.ts";
import { isInStream, purposeOf } from "../../run/purpose.ts";
import { type Read, readsOf } from "../../run/reads.ts";
import { type Source, sourceName, sourcesOf } from "../../run/sources.ts";
import { isText } from "../../run/tables.ts";
import { shareHit } from "../diagnosis/cost.ts";
import { byCause, defineRule, oneCause } from "../diagnosis/run-rule.ts";
import { stageName } from "../diagnosis/words.ts";
import { asParquet } from "../remedies/sources.ts";

/** Reading the same rows from Parquet takes about this share of the time. A guess, near what `lab:causes` measures. */
const PARQUET_SHARE = 0.2;
/** textFile() leaves the parsing to the job's first functions, which are taken to spend this much of their time on it. */
const PARSING_SHARE = 0.6;
/** Text that is read once has to be parsed once, so that is a warning only as the main cost of the stages. */
const MAIN_SHARE = 0.3;

export const textScan = defineRule({
  id: "text-scan",
  summary: "Much time goes on parsing CSV, JSON, XML or other text.",
  thresholds: { minScanMiB: 32 },
  check(facts, { minScanMiB }) {
    const hits = sourcesOf(facts)
      .filter(({ format }) => isText(format))
      .flatMap((source) => {
        const passes = source.passes.filter(({ stage }) => purposeOf(stage) === "work" && !isInStream(stage));
        // The later passes belong to the rule `recomputation`.
        const [read] = passes;
        if (!read || read.bytes < minScanMiB * MIB || (passes.length === 1 && onlyConverts(facts, read))) return [];
        return [
          { ...shareHit(facts, read.stage, (1 - PARQUET_SHARE) * parsingShare(facts, read)), source, read, passes },
        ];
      });
    return byCause(hits, oneCause, (group) => {
      const [{ stage, source, read }] = group;
      const scans = sumOf(group, ({ passes }) => passes.length);
      const { format = "text" } = source;
      const others =
        group.length > 1
          ? `, and ${formatBytes(sumOf(group.slice(1), (hit) => hit.read.bytes))} more from other inputs`
          : "";
      return {
        title: `Scanning ${format}`,
        headline: `${sourceName(source)} is parsed from ${format}`,
        message: `In ${stageName(stage)}, Spark parsed ${formatBytes(read.bytes)} of ${format} (${formatRows(read.rows)})${source.table ? ` from ${source.table}` : ""}${others}. Text must be read whole, whichever columns are wanted.`,
        fix: fixFor(source, read, scans > group.length),
        code: asParquet(source),
        changes: [],
        basis: "modelled",
        minor: scans === group.length && sumOf(group, ({ wallMs }) => wallMs) < MAIN_SHARE * facts.wall.stagesMs,
        evidence: { scans, scannedBytes: sumOf(group, ({ passes }) => sumOf(passes, ({ bytes }) => bytes)), format },
      };
    });
  },
});

function parsingShare(facts: Facts, read: Read): number {
  const { stage, rdd } = read;
  const scanShare = shareOfSteps(facts, stage, (step) => step.read === read);
  if (!rdd?.operation?.includes("File")) return scanShare;
  const functions = shareOfSteps(facts, stage, ({ kind }) => kind === "rdd" || kind === "python");
  return scanShare + (PARSING_SHARE * functions) / readsOf(facts, stage).length;
}

/** A job that writes all of the text's rows in a columnar format is the conversion. */
function onlyConverts(facts: Facts, { stage, rows }: Read): boolean {
  const { target, stages } = workOf(facts, stage);
  const written = sumOf(stages, ({ tasks }) => tasks.sum("outputRecords"));
  return target !== undefined && !isText(target.format) && written >= rows / 2;
}

function fixFor({ format }: Source, { stage, scan }: Read, isReadAgain: boolean): string {
  const convert = isReadAgain
    ? "Convert it once to Parquet, and read that."
    : "If this or another job reads it again, convert it once to Parquet, and read that.";
  const throughRdd =
    !scan && stage.rdds.some(({ operation, name }) => operation === "DeserializeToObject" || name === "PythonRDD");
  const isFrame = format !== "text" && stage.rdds.some(({ name }) => name === "FileScanRDD");
  return throughRdd && isFrame
    ? `${convert} Select the needed columns before .rdd, which makes Spark convert every one.`
    : convert;
}
