import type { Spot } from "../flow/model.ts";
import type { TextRange } from "../syntax/tree.ts";
import { type Cell, positionIn, rowText } from "./cell.ts";

const DIRECTIVE = /\bsparkwright:\s*ignore(-file)?(?![\w-])[ \t[=]*((?:[a-z][\w-]*(?:\s*,\s*)?)*)/;

const SQL_COMMENT = /-- *sparkwright:.*/g;

export interface Suppression {
  cell: Cell;
  /** Where the comment starts. */
  offset: number;
  /** The row that it is about, or undefined for the whole file. */
  row: number | undefined;
  /** Empty for every rule. */
  rules: string[];
}

/** A comment after code is about its own line, and one alone on a line is about the next line of code. */
export function suppressionsIn(cell: Cell, comments: readonly TextRange[]): Suppression[] {
  const inStrings = Array.from(
    cell.language === "sql" ? [] : cell.text.matchAll(SQL_COMMENT),
    ({ 0: text, index }) => ({ start: index, end: index + text.length }),
  );
  return [...comments, ...inStrings].flatMap(({ start, end }): Suppression[] => {
    const [found, wholeFile, rules = ""] = DIRECTIVE.exec(cell.text.slice(start, end)) ?? [];
    if (!found) return [];
    const { row, column } = positionIn(cell, start);
    const isAlone = /^[\s|]*$/.test(rowText(cell, row).slice(0, column));
    const gap = /^(?:\s|(?:#|\/\/|--).*)*/.exec(cell.text.slice(end, end + 2000))?.[0].length ?? 0;
    const about = isAlone ? positionIn(cell, end + gap).row : row;
    return [{ cell, offset: start, row: wholeFile ? undefined : about, rules: rules.match(/[\w-]+/g) ?? [] }];
  });
}

export type IsSuppressed = (rule: string, spot: Spot) => boolean;

/** A comment about any line of a statement covers all of the statement. */
export function suppressor(suppressions: readonly Suppression[]): IsSuppressed {
  if (suppressions.length === 0) return () => false;
  const keyOf = (cell: Cell, row: number | undefined, rule: string): string =>
    row === undefined ? rule : `${cell.number} ${row} ${rule}`;
  const ignored = new Set(
    suppressions.flatMap(({ cell, row, rules }) =>
      (rules.length > 0 ? rules : ["*"]).map((rule) => keyOf(cell, row, rule)),
    ),
  );
  return (rule, { place, statement: { cell, start, end } }) => {
    const covers = (where: Cell, row: number | undefined): boolean =>
      ignored.has(keyOf(where, row, rule)) || ignored.has(keyOf(where, row, "*"));
    const last = positionIn(cell, end).row;
    for (let { row } = positionIn(cell, start); row <= last; row++) if (covers(cell, row)) return true;
    return covers(cell, undefined) || covers(place.cell, positionIn(place.cell, place.offset).row);
  };
}
