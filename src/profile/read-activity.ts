import type { Facts } from "../run/facts.ts";
import { countedRows, fieldCount, listAfter } from "../run/operators.ts";
import { isPartial } from "../run/purpose.ts";
import { isReadAsLines, type Read } from "../run/reads.ts";
import { sourceName, sourceOf } from "../run/sources.ts";
import { isText } from "../run/tables.ts";
import type { Activity } from "./model.ts";
import { costMs } from "./rates.ts";

/** Spark does not count vectored reads, or those from a disk cache. Below this share of the files, its figure says nothing. */
const FEWEST_COUNTED = 0.002;

/** A pass over storage. `timedMs` is what Spark's timer puts on it, where it has one. */
export function readActivity(facts: Facts, read: Read, timedMs?: number): Activity {
  const source = sourceOf(facts, read);
  const { table, path, format } = source;
  const { scan, rows, bytes, files, fileBytes } = read;
  const rowsOut = scan && scan.stages.length === 1 ? (countedRows(scan.node) ?? rows) : rows;
  const isCounted = bytes >= FEWEST_COUNTED * (fileBytes ?? 0) || isPartial(read.stage);
  const isStream = !table && scan?.node.name.startsWith("MicroBatchScan");
  const isKafka = isStream && /kafka/i.test(scan?.node.text ?? "");
  return {
    name: isStream ? `Read ${isKafka ? "from Kafka" : "the stream's source"}` : `Scan ${sourceName(source)}`,
    kind: "scan",
    data: {
      ...(scan && { operator: scan.node.name.split(" ")[0] as string }),
      ...(table && { table }),
      ...(path && { path }),
      ...(format && { format }),
      ...(files && { files }),
      rowsOut,
      ...(isCounted && { bytes }),
    },
    timedMs: timedMs ?? 0,
    modelMs: modelMsOf(read, timedMs !== undefined),
    // A database or a connector works out of sight.
    isOpenEnded:
      timedMs === undefined &&
      (format === "JDBC" || (format === undefined && bytes === 0)) &&
      !/RateStream|RatePerMicroBatch/.test(scan?.node.text ?? ""),
    read,
    ...(scan && { operator: scan }),
  };
}

function modelMsOf(read: Read, isTimed: boolean): number {
  const { scan, format, rows, bytes } = read;
  if (format === "JDBC") return costMs({ jdbcRow: rows });
  const isLines = (format === "text" && !scan?.node.name.includes("hive")) || isReadAsLines(read);
  if (isLines) return costMs({ lineRow: rows, lineByte: bytes });
  if (isText(format) && !isTimed) return costMs({ parsedRow: rows, parsedByte: bytes });
  const columns = scan ? fieldCount(listAfter("", scan.node.text.replace(/^[^[]*/, ""))) : 1;
  return costMs({ columnarValue: rows * columns, columnarByte: isTimed ? 0 : bytes });
}
