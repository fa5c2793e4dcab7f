import { isAggregate } from "../syntax/aggregates.ts";
import { type Call, constantOf, operands, textOf, type Value } from "./model.ts";

const MOST_ADDED = 20;
const SAME_COLUMNS = /^(?:distinct|dropDuplicates|filter|where|orderBy|sort|cache|persist|withColumnRenamed|limit)$/;

/** The calls that make up the column expressions given to a call. */
export function expressionsIn(call: Call): Call[] {
  const values = new Set(call.named.size === 0 ? call.args : [...call.args, ...call.named.values()]);
  const calls: Call[] = [];
  for (const value of values) {
    for (const item of value.items ?? []) values.add(item);
    if ((value.kind !== "column" && value.kind !== "collection") || !value.call) continue;
    calls.push(value.call);
    for (const operand of operands(value.call)) values.add(operand);
  }
  return calls;
}

/** The name of a plain column, in lower case and without its table. */
export function columnName(value: Value | undefined): string | undefined {
  const call = value?.call;
  const written = value?.kind === "text" ? value : call && /^(?:col|column|apply)$/.test(call.name) && call.args[0];
  return written ? textOf(written)?.toLowerCase().replace(/^.*\./, "") : undefined;
}

/** The terms that an operator joins, each once: a condition may well use one part many times. */
function termsOf(condition: Value, operator: RegExp): Value[] {
  const values = new Set([condition]);
  const terms: Value[] = [];
  for (const value of values) {
    const parts = value.items ?? (value.call && operator.test(value.call.name) ? operands(value.call) : undefined);
    if (!parts) terms.push(value);
    for (const part of parts ?? []) values.add(part);
  }
  return terms;
}

/** The conditions that must all hold. */
export function conjuncts(condition: Value | undefined): Value[] {
  return condition ? termsOf(condition, /^(?:&&?|and)$/) : [];
}

/** The conditions of which one must hold. */
export function disjuncts(condition: Value): Value[] {
  return termsOf(condition, /^(?:\|\|?|or)$/);
}

export function isEquality({ call }: Value): boolean {
  return /^(?:==|<=>|equalTo|eqNullSafe)$/.test(call?.name ?? "");
}

export function isLiteral(value: Value): boolean {
  return constantOf(value) !== undefined || value.call?.name === "lit";
}

/** How many columns a DataFrame has, where a `select` shortly before it lists them. */
export function columnCount({ call }: Value, added = 0): number | undefined {
  if (!call?.on || added > MOST_ADDED) return undefined;
  if (/^(?:select|selectExpr|toDF)$/.test(call.name) && call.args.length > 0) {
    const isOpen = ({ kind, items }: Value): boolean =>
      kind === "collection" ? !items?.length : call.spread && kind !== "text";
    const columns = call.args.flatMap((value) => value.items ?? [value]);
    const hasStar = columns.some((column) => (textOf(column) ?? textOf(column.call?.args[0]))?.endsWith("*"));
    return hasStar || call.args.some((value) => isOpen(value) || value.kind === "unknown")
      ? undefined
      : columns.length + added;
  }
  if (call.name === "withColumn") return columnCount(call.on, added + 1);
  return SAME_COLUMNS.test(call.name) ? columnCount(call.on, added) : undefined;
}

/** Whether a `select` makes one row of all. */
export function aggregatesAll(call: Call): boolean {
  return expressionsIn(call).some(
    ({ name, on, result }) =>
      on?.kind === "functions" && isAggregate(name) && !result.uses.some((use) => use.name === "over"),
  );
}
