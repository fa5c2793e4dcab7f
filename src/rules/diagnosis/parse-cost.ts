import { shareOfSteps } from "../../profile/stage-steps.ts";
import type { Facts } from "../../run/facts.ts";
import { ratio } from "../../run/numbers.ts";
import { isReadAsLines, type Read, readsOf } from "../../run/reads.ts";
import { isText } from "../../run/tables.ts";

/** Reading the same rows from Parquet takes about this share of the time. A guess, near what `lab:causes` measures. */
const PARQUET_SHARE = 0.2;
/** The share of an RDD's functions that is taken to go on parsing lines, or on unpickling whole rows. A guess. */
const PARSING_SHARE = 0.6;
/** Functions that take longer than this over a line do more than parse it. Guesses. */
const MOST_PARSING_MS = { row: 0.002, byte: 0.0001 };
const PYTHON_SLOWDOWN = 3;

/** The share of its stage that a read took, with the parsing that the job's first functions did for it. */
export function readingShare(facts: Facts, read: Read): number {
  const { stage, format } = read;
  const scanShare = shareOfSteps(facts, stage, (step) => step.read === read);
  const parsing = shareOfSteps(
    facts,
    stage,
    ({ kind, rdds = [] }) =>
      rdds.length > 0 && (kind === "python" ? isText(format) : kind === "rdd" && isReadAsLines(read)),
  );
  const mostMs = MOST_PARSING_MS.row * read.rows + MOST_PARSING_MS.byte * read.bytes;
  const inPython = shareOfSteps(facts, stage, ({ kind }) => kind === "python") > 0;
  const most = ratio(mostMs * (inPython ? PYTHON_SLOWDOWN : 1), stage.tasks.sum("durationMs"));
  return scanShare + Math.min(most, (PARSING_SHARE * parsing) / readsOf(facts, stage).length);
}

/** The share of its stage that a read would save on Parquet. */
export function parquetSaving(facts: Facts, read: Read): number {
  return isText(read.format) ? (1 - PARQUET_SHARE) * readingShare(facts, read) : 0;
}
