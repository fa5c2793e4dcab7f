import { nameInPath } from "../run/tables.ts";

// Names and paths without what changes from run to run of one job.

const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?";
const WEEKDAY = "(?:mon|tue|wed|thu|fri|sat|sun)(?:day|sday|nesday|rsday|urday)?";
const CLOCK = "\\d\\d?(?:[-:._]?\\d\\d){0,2}(?:[.,]\\d+)?(?:Z|\\+\\d\\d[:_]?\\d\\d|-\\d\\d:\\d\\d)?";

/** What is made anew for each run. */
const STAMPS = new RegExp(
  [
    "[\\da-f]{8}(?:[-_][\\da-f]{4}){3}[-_][\\da-f]{12}",
    `(?<!\\d)(?:19|20)\\d\\d[-/._]?[01]\\d[-/._]?[0-3]\\d(?:[T _-]${CLOCK})?(?![\\da-z])`,
    "(?<!\\d)\\d\\d?[-/.]\\d\\d?[-/.](?:19|20)\\d\\d(?!\\d)",
    "(?<!\\d)(?:19|20)\\d\\d[-/._][01]\\d(?!\\d)",
    `(?<![a-z])(?:${WEEKDAY},?[ _-])?(?:\\d\\d?[ _-]?${MONTH}|${MONTH}[ _-]\\d\\d?(?!\\d))(?![a-z])`,
    "\\d\\d?:\\d\\d(?::\\d\\d)?",
    "(?<![\\da-z])(?=[a-f]*\\d)[\\da-f]{7,}(?![\\da-z])",
    "\\d{4,}",
  ].join("|"),
  "gi",
);

/** "*" in place of dates, times and ids. A short number stays, since "q17" and "q18" may be different jobs. */
export function withoutStamps(name: string): string {
  return name.replace(STAMPS, "*").replace(/\*(?:[-_ .:,/]*\*)+/g, "*");
}

/** Dates, ids, partition counts and line numbers change from run to run of one job. */
export function withoutNumbers(text: string): string {
  return text.replace(/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\d+/gi, "0");
}

/** A partition, a file of a table, a folder that is only a date or a number, and a date that Spark cut short. */
const PASSING_PART = /=|^part-|[\d*].*\.\.\.$|^[^\p{L}]*(?:\.[a-z\d]+)*$/u;
/** A table's own log, and the folders that a write is staged in. */
const INNER_FOLDER = /\/(?:_delta_log|_spark_metadata|_temporary|\.(?:hive|spark)-staging).*/s;

/** Stands for "*" while `nameInPath` looks, which would take that for a wildcard. */
const STAR = "\0";

/** The folder or file that every run of a job has in common. Of a list of paths, that of the first. */
export function lastingPath(path: string): string {
  const parts = (path.split(",", 1)[0] as string).replace(INNER_FOLDER, "").split("/");
  return parts
    .map(withoutStamps)
    .filter((part) => part === "" || !PASSING_PART.test(part))
    .join("/")
    .replace(/\/+$/, "");
}

/** Where data lies, as a plan or an RDD tells it. */
export interface Place {
  table: string | undefined;
  path: string | undefined;
}

/** What a person calls a table or a folder in any run, such as "sales" for /data/sales/2025/03/01. */
export function lastingName({ table, path }: Place): string | undefined {
  const isFromPath =
    path !== undefined && (table === undefined || table === nameInPath(path.split(",", 1)[0] as string));
  if (isFromPath) return nameInPath(lastingPath(path).replaceAll("*", STAR))?.replaceAll(STAR, "*");
  return table && (lastingPath(table) || (path && lastingName({ table: undefined, path })) || undefined);
}
