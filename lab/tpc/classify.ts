import { type GeneratedClass, kindOfName } from "./generated-code.ts";
import type { SampleKind } from "./kinds.ts";
import type { Frame } from "./stacks.ts";

/**
 * Who owns a frame, by "CLASS.METHOD". The first match wins. Code that several operators use (decimals, hashing,
 * compression, the external sorter, broadcast variables) is left out on purpose, so that it goes to its caller.
 */
const OWNERS: readonly (readonly [RegExp, SampleKind])[] = [
  [/\.codegen\.CodeGenerator\$\.compile$|\.codegen\.CodeFormatter/, "overhead"],
  [/^org\.apache\.parquet\.|\.execution\.datasources\.|\.(?:FileSourceScan|ColumnarToRow)(?:Exec|Evaluator)/, "scan"],
  [/\.execution\.joins\./, "join"],
  [/\.execution\.aggregate\.|\.UnsafeFixedWidthAggregationMap/, "aggregate"],
  [/\.execution\.window\./, "window"],
  [/\.execution\.(?:SortExec|UnsafeExternalRowSorter|TakeOrderedAndProjectExec)|takeOrdered/, "sort"],
  [/\.execution\.(?:Project|Filter|Expand|Generate|Union|\w*Limit)(?:Exec|Evaluator)/, "compute"],
  [/\.spark\.shuffle\.|\.execution\.(?:exchange\.|ShuffledRowRDD|UnsafeRowSerializer)/, "shuffle"],
  [/\.ShuffleBlockFetcherIterator|\.spark\.RangePartitioner/, "shuffle"],
  // Packs rows for the driver: the tasks' side of a broadcast exchange.
  [/\.execution\.SparkPlan\.\$anonfun\$getByteArrayRdd/, "shuffle"],
  // An operator that is missing above must not pass for the one that consumes its rows.
  [/\.execution\.(?!WholeStageCodegen)\w+Exec\b/, "unattributed"],
];

/** Outside these, a task thread is deserialising its task or reporting its result. */
const TASK_BODY = /\.rdd\.RDD\.iterator$|\.ShuffleWriteProcessor\.write$|\.SparkContext\.\$anonfun\$runJob/;
const TASK_THREAD_ROOT = "java.lang.Thread.run";

const nameOf = ({ className, method }: Frame): string => `${className}.${method}`;

function ownerOf(frame: Frame, sources: ReadonlyMap<string, GeneratedClass>): SampleKind | undefined {
  const generated = /GeneratedClass\$GeneratedIterator\w*(?:\$(\w+))?$/.exec(frame.className);
  if (!generated) return OWNERS.find(([pattern]) => pattern.test(nameOf(frame)))?.[1];
  const [, innerClass] = generated;
  if (innerClass) return kindOfName(innerClass) ?? kindOfName(frame.method);
  const source = sources.get(frame.classId);
  if (!source) return "unattributed";
  return source.lines[frame.line - 1]?.kind ?? kindOfName(frame.method);
}

/** The kind of a stack's innermost frame that belongs to an operator. `sources` is by class id. */
export function classify(frames: readonly Frame[], sources: ReadonlyMap<string, GeneratedClass>): SampleKind {
  for (const frame of frames) {
    const owner = ownerOf(frame, sources);
    if (owner) return owner;
  }
  const names = frames.map(nameOf);
  const isWhole = names.at(-1) === TASK_THREAD_ROOT;
  return isWhole && !names.some((name) => TASK_BODY.test(name)) ? "overhead" : "unattributed";
}
