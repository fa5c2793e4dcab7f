import { columnName, expressionsIn } from "../flow/columns.ts";
import { downstream, MOST_STEPS } from "../flow/lineage.ts";
import { type Call, textOf, type Value } from "../flow/model.ts";
import { ROW_WISE, SHUFFLES } from "../flow/spark-api.ts";
import { accessOf, isOn, isRead } from "../patterns/reads.ts";
import { defineLintRule, eachCall, type LintProblem } from "./rule.ts";

const FRACTION = /^(?:double|float|decimal|numeric)/i;
const NUMBER = /^(?:double|float|decimal|numeric|int|long|bigint|short|smallint)/i;
const QUANTITY = /(?:^|_)(?:amount|amt|price|cost|total|qty|quantity|salary|revenue|score|balance|age|count)$/;

/** The type that a call casts to, if it is a cast. */
function castType(call: Call | undefined): string {
  const type = call && /^(?:cast|astype)$/.test(call.name) ? call.args[0] : undefined;
  return textOf(type) ?? type?.path?.replace(/^.*\./, "") ?? type?.call?.name ?? type?.variable ?? "";
}

/** Whether the code shows that a column is text: a schema says so, or a CSV file is read without one. */
function isText(column: string, rows: Value | undefined): boolean {
  let call = rows?.call;
  for (let step = 0; call && step < MOST_STEPS; step++, call = call.result.inputs[0]?.call) {
    if (isRead(call)) {
      const { format, schema, options, whole } = accessOf(call);
      const declared = textOf(schema)
        ?.toLowerCase()
        .replaceAll("`", "")
        .split(/\s*,\s*/);
      if (declared) return declared.some((field) => /^\s*(\S+)\s+(?:string|varchar)/.exec(field)?.[1] === column);
      const infers = options.get("inferschema");
      return format === "csv" && whole && !schema && (!infers || (infers.constant !== undefined && !isOn(infers)));
    }
    const renames =
      /^(?:withColumn|toDF)/.test(call.name) &&
      (call.name !== "withColumn" || (columnName(call.args[0]) ?? column) === column);
    const computes =
      /^select/.test(call.name) && (call.spread || expressionsIn(call).some(({ name }) => name !== "col"));
    if (renames || computes) return call.name === "withColumn" && /^string/i.test(castType(call.args[1]?.call));
    const isPlain = ROW_WISE.has(call.name) || SHUFFLES.has(call.name) || /^(?:cache|persist|limit)$/.test(call.name);
    if (!isPlain || call.result.inputs.length > 1) return false;
  }
  return false;
}

export const textExtreme = defineLintRule({
  id: "text-extreme",
  summary: "MAX or MIN of numbers that are kept as text, with a cast in the wrong place or none.",
  check: eachCall(["max", "min"], (call): LintProblem | undefined => {
    const { name, on, args, result } = call;
    if (on?.kind !== "functions") return undefined;
    const inner = castType(args[0]?.call);
    const column = columnName(inner ? args[0]?.call?.on : args[0]);
    if (column === undefined) return undefined;
    const text = isText(column, downstream(result).find(({ kind }) => kind === "frame")?.inputs[0]);
    const outer =
      result.uses
        .flatMap((use) => (/^(?:alias|as|over)$/.test(use.name) ? use.result.uses : use))
        .map(castType)
        .find(Boolean) ?? "";
    if (inner) {
      if (!(text ? NUMBER : FRACTION).test(inner)) return undefined;
      const message = `If ${column} is text, this cast makes ${name} another query: "10" now beats "9", and text that is no number is skipped, or fails the job under ANSI mode (the default from Spark 4).`;
      return {
        call,
        severity: "info",
        message,
        fix: "If numeric order is meant, use try_cast, which skips such text on every version.",
      };
    }
    const fix = `Cast before ${name}, not after. It also lets Spark aggregate by hashing, where text makes it sort.`;
    if (text && (NUMBER.test(outer) || QUANTITY.test(column)))
      return {
        call,
        severity: "warning",
        message: `${column} is text here, so ${name} compares it letter by letter: "9" beats "10".`,
        fix,
      };
    if (!FRACTION.test(outer)) return undefined;
    return {
      call,
      severity: "info",
      message: `If ${column} is text, the cast comes too late: ${name} has compared it letter by letter, and "9" beats "10".`,
      fix,
    };
  }),
});
