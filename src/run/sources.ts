import { groupedBy, type Some } from "../base/collections.ts";
import { remembering } from "../base/remember.ts";
import { lineOf } from "./call-site.ts";
import type { Facts } from "./facts.ts";
import { isPartial } from "./purpose.ts";
import { type Read, readsOf } from "./reads.ts";
import { type Format, isText } from "./tables.ts";

/** The same files or table, however often and by whichever API they were read. */
export interface Source {
  /** From any read that names it. A scan under `.rdd` or inside MLlib has no plan in the log, and names nothing. */
  table: string | undefined;
  path: string | undefined;
  format: Format | undefined;
  /** Spark read it as whole files, for the multiLine option. */
  isMultiLine: boolean;
  /** In order. Those of a take() or a header are left out. */
  passes: Read[];
}

/** A task reads on past its split to the end of a line, so text tasks read a little more than the files hold. */
const OVERREAD = 1.02;
/** Below this, two different inputs may well be of one size. */
const TELLING_SIZE = 100_000;
const MOST_COMPARED = 200;

export function sourceOf(facts: Facts, read: Read): Source {
  return sourcesByRead(facts).get(read) as Source;
}

export function sourcesOf(facts: Facts): Source[] {
  return [...new Set(sourcesByRead(facts).values())];
}

const sourcesByRead = remembering((facts: Facts): Map<Read, Source> => {
  const reads = facts.run.stages.flatMap((stage) => readsOf(facts, stage));
  const groups = groupedBy(reads, identityOf);
  // A header is read under the name of one file, so the reads of whole tables are tried first.
  const named = groups
    .filter(([read]) => nameOf(read) !== undefined)
    .sort(([a], [b]) => Number(isPartial(a.stage)) - Number(isPartial(b.stage)));
  const unnamed: Some<Read>[] = [];
  for (const group of groups.filter(([read]) => nameOf(read) === undefined)) {
    const [read] = group;
    const holdsSame = ([other]: Some<Read>): boolean => looksAlike(read, other);
    const candidates = [...named.slice(-MOST_COMPARED), ...unnamed.slice(-MOST_COMPARED)];
    const same = candidates.find(holdsSame) ?? candidates.findLast(([other]) => isHeaderOf(other, read));
    if (same) for (const each of group) same.push(each);
    else unnamed.push(group);
  }
  return new Map(
    [...named, ...unnamed].flatMap((group) => {
      const source = sourceFrom(group);
      return group.map((read) => [read, source] as const);
    }),
  );
});

const nameOf = ({ path, table }: Read): string | undefined => path ?? table;

/** Other partitions of one table are other data, which the size of the files tells. Spark 2 does not log it. */
function identityOf(read: Read): unknown {
  const name = nameOf(read);
  if (name === undefined) return read.rdd ?? read.scan;
  const filters = read.scan?.node.metadata.PartitionFilters?.replace(/#\d+L?/g, "") ?? "";
  if (read.fileBytes !== undefined) return `${name} ${read.fileBytes} ${filters}`;
  // A filter can lower the rows that a scan counts, but not the bytes of text that it reads.
  return read.scan ? `${name} ${read.files} ${(isText(read.format) && read.bytes) || read.rows}` : name;
}

/** Whether a read that names nothing went over the same data as another. */
function looksAlike(read: Read, other: Read): boolean {
  if (isPartial(read.stage) || isText(read.format) !== isText(other.format)) return false;
  const size = other.fileBytes ?? 0;
  if (read.bytes >= TELLING_SIZE) {
    // zip() of an RDD with one made from it reads the source twice in one stage.
    if (read.bytes === other.bytes || read.bytes === 2 * other.bytes) return true;
    const isWholeText = isText(read.format) && read.bytes >= size && read.bytes <= OVERREAD * size;
    if (isWholeText && (isPartial(other.stage) || read.partitions === other.partitions || read.rows === other.rows))
      return true;
  }
  // Generated data comes in round numbers, which say little.
  const isTellingCount = read.rows >= TELLING_SIZE && read.rows % 1000 !== 0;
  return isTellingCount && read.rows === other.rows && read.partitions === other.partitions;
}

/** To read multi-line files Spark first opens one for its header, from the same line and a few RDDs earlier. */
function isHeaderOf(header: Read, { rdd }: Read): boolean {
  if (!rdd || !header.rdd || !isWholeFiles(header) || header.rdd.id > rdd.id) return false;
  return lineOf(rdd.callSite) !== undefined && lineOf(rdd.callSite) === lineOf(header.rdd.callSite);
}

const isWholeFiles = ({ rdd }: Read): boolean => /^\w+File: /.test(rdd?.name ?? "");

function sourceFrom(reads: Some<Read>): Source {
  const formats = reads.map(({ format }) => format);
  return {
    table: reads.find(({ table }) => table)?.table,
    path: reads.find(({ path }) => path)?.path,
    // Schema inference reads CSV and JSON as plain text.
    format: formats.find((format) => format && format !== "text") ?? formats[0],
    isMultiLine: reads.some(isWholeFiles),
    passes: reads.filter(({ stage }) => !isPartial(stage)).sort((a, b) => a.stage.start - b.stage.start),
  };
}

/** What a sentence calls a source. */
export function sourceName({ table, format }: Source): string {
  return table ?? (format === "JDBC" ? "a JDBC query" : `the ${format ? `${format} ` : ""}input`);
}
