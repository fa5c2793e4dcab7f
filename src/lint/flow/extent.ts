import { aggregatesAll, conjuncts, expressionsIn, isEquality } from "./columns.ts";
import { argument, type Call, EXTENTS, type Extent, names, numberOf, textOf, type Value } from "./model.ts";
import { extentOfStored } from "./source-size.ts";
import { DEDUPLICATIONS, PER_KEY } from "./spark-api.ts";

/** From here on, a count that is written in the code is no longer small. */
const MANY_ROWS = 100_000;
const FEW_COLUMNS = 2;

const FROM_DRIVER = names(
  "createDataFrame createDataset emptyDataFrame emptyDataset emptyRDD toDF toDS",
  "parallelize parallelizePairs parallelizeDoubles makeRDD",
);
const SUMMARIES = names("describe summary crosstab freqItems");

export function isSmall({ extent }: Value): boolean {
  return extent === "small" || extent === "reduced";
}

export function largestExtent(extents: readonly Extent[]): Extent {
  return EXTENTS.findLast((extent) => extents.includes(extent)) ?? "unknown";
}

function atMost(extent: Extent, limit: Extent): Extent {
  return EXTENTS.indexOf(extent) < EXTENTS.indexOf(limit) ? extent : limit;
}

/** How many rows the result of one of Spark's steps may have. */
export function extentOf(call: Call): Extent {
  const { name, on, args, result } = call;
  if (result.inputs.length === 0) return extentOfSource(call);
  const before = largestExtent(result.inputs.map(({ extent }) => extent));
  if (name === "limit") return (numberOf(args[0]) ?? 0) > 10 * MANY_ROWS ? atMost(before, "unknown") : "small";
  if (SUMMARIES.has(name) || (on?.kind === "frame" && name === "agg")) return "small";
  if (/^select/.test(name) && aggregatesAll(call)) return "small";
  if (on?.kind === "grouped" && on.call?.args.length === 0 && !on.call.spread) return "small";
  // A function over each group may give back every row.
  if (/^(?:apply|flatMapGroups|cogroup)/.test(name)) return atMost(before, "unknown");
  if (on?.kind === "grouped" || on?.kind === "keyed" || PER_KEY.has(name)) return atMost(before, "reduced");
  if (/^(?:map|mapValues|mapToPair)$/.test(name) && /^group/.test(on?.call?.name ?? ""))
    return atMost(before, "reduced");
  if (DEDUPLICATIONS.has(name) && hasFewColumns(on)) return atMost(before, "reduced");
  if (name === "join" && /semi|anti/.test(textOf(argument(call, 2, "how")) ?? "")) return on?.extent ?? before;
  if (/^(?:mapPartitions|mapIn)/.test(name) || /^sample/.test(name)) return atMost(before, "unknown");
  if (/^(?:filter|where)$/.test(name) && picksRows(call)) return atMost(before, "unknown");
  return before;
}

function extentOfSource(call: Call): Extent {
  const { name, on, args } = call;
  if (name === "range") {
    const [first, second] = args.map(numberOf);
    const count = args.length > 1 ? (second ?? Number.NaN) - (first ?? 0) : (first ?? Number.NaN);
    return Number.isNaN(count) ? "unknown" : count < MANY_ROWS ? "small" : "large";
  }
  if (FROM_DRIVER.has(name)) {
    const rows = name.startsWith("toD") ? on : args[0];
    if (rows?.kind === "unknown" && name.startsWith("toD")) return "unknown";
    return (rows?.length ?? 0) < MANY_ROWS ? "small" : "large";
  }
  const reads = on?.kind === "reader" || on?.kind === "context" || (name === "table" && args.length > 0);
  return reads && name !== "union" ? extentOfStored(call) : "unknown";
}

function hasFewColumns(rows: Value | undefined): boolean {
  let call = rows?.call;
  while (call && /^(?:filter|where|dropna|orderBy|sort)$/.test(call.name)) call = call.on?.call;
  if (rows?.kind === "rdd") return /^(?:map|keys|values|flatMap)$/.test(call?.name ?? "");
  if (!call || !/^select/.test(call.name)) return false;
  const columns = call.args.flatMap((value) => value.items ?? [value]);
  const isStar = (value: Value | undefined): boolean => textOf(value)?.endsWith("*") ?? false;
  return columns.length <= FEW_COLUMNS && !columns.some((column) => isStar(column) || isStar(column.call?.args[0]));
}

/** A test for one value may leave a handful of rows, or most of them. */
function picksRows(call: Call): boolean {
  const [condition] = call.args;
  if (condition?.kind !== "column") return condition?.kind !== "function";
  return conjuncts(condition).some(isEquality) || expressionsIn(call).some(({ name }) => name === "isin");
}
