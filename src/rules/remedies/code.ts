import { type Operator, tableOf } from "../../run/operators.ts";

// Names from a log go into PySpark that a user may paste, so they are only ever identifiers or quoted strings.

const IDENTIFIER = /^[A-Za-z_]\w{0,40}$/;

/** A variable's name for the DataFrame that an operator stands for. */
export function frameName(operator: Operator | undefined, otherwise = "df"): string {
  const name = operator && tableOf(operator)?.split(".").at(-1);
  return name && IDENTIFIER.test(name) ? name : otherwise;
}

/** Column names as arguments. An expression stands as `otherwise`. */
export function quotedColumns(columns: readonly (string | undefined)[], otherwise = "key"): string {
  const names = columns.map((column) => (column && IDENTIFIER.test(column) ? column : otherwise));
  return [...new Set(names.length > 0 ? names : [otherwise])].map((name) => `"${name}"`).join(", ");
}

/** A join's type as PySpark names it. */
export function joinTypeOf(planText: string): string {
  const type = /\b(?:Left(?:Outer|Semi|Anti)|RightOuter|FullOuter)\b/.exec(planText)?.[0] ?? "Inner";
  return type.replace(/(?<=[a-z])(?=[A-Z])/, "_").toLowerCase();
}
