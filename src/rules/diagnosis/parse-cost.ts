import { shareOfSteps } from "../../profile/stage-steps.ts";
import type { Facts } from "../../run/facts.ts";
import { isReadAsLines, type Read, readsOf } from "../../run/reads.ts";
import { isText } from "../../run/tables.ts";

/** Reading the same rows from Parquet takes about this share of the time. A guess, near what `lab:causes` measures. */
const PARQUET_SHARE = 0.2;
/** The share of an RDD's functions that is taken to go on parsing lines, or on unpickling whole rows. A guess. */
const PARSING_SHARE = 0.6;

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
  return scanShare + (PARSING_SHARE * parsing) / readsOf(facts, stage).length;
}

/** The share of its stage that a read would save on Parquet. */
export function parquetSaving(facts: Facts, read: Read): number {
  return isText(read.format) ? (1 - PARQUET_SHARE) * readingShare(facts, read) : 0;
}
