// A page's data as JSON text. Long lists of like objects are stored by column, at about a third of the size.

import { escapeUnprintable } from "../../base/unprintable.ts";

type Row = Record<string, unknown>;
/** A column of texts is stored as its distinct texts and their places. */
type Column = unknown[] | { texts: unknown[]; places: number[] };

const SHORTEST_TABLE = 8;
const TABLE = "\0columns";

/** The text holds no "<", which could end a script element, and no control character, which could steer a terminal. */
export function packData(data: unknown): string {
  const text = JSON.stringify(data, (_, value: unknown) => (isTable(value) ? { [TABLE]: columnsOf(value) } : value));
  return escapeUnprintable(text).replace(/</g, "\\u003c");
}

export function unpack<Data>(text: string): Data {
  return JSON.parse(text, (_, value: unknown) =>
    isRow(value) && TABLE in value ? rowsOf(value[TABLE] as [string, Column][]) : value,
  );
}

function isRow(value: unknown): value is Row {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isTable(value: unknown): value is Row[] {
  if (!Array.isArray(value) || value.length < SHORTEST_TABLE || !isRow(value[0])) return false;
  const keys = Object.keys(value[0]);
  const isAlike = (row: unknown): boolean =>
    isRow(row) &&
    Object.keys(row).length === keys.length &&
    keys.every((key) => Object.hasOwn(row, key) && row[key] !== undefined);
  return keys.length > 0 && value.every(isAlike);
}

function columnsOf(rows: readonly Row[]): [string, Column][] {
  return Object.keys(rows[0] as Row).map((key) => {
    const cells = rows.map((row) => row[key]);
    if (!cells.every((cell) => typeof cell === "string" || typeof cell === "boolean")) return [key, cells];
    const texts = [...new Set(cells)];
    const places = new Map(texts.map((text, place) => [text, place]));
    return [key, { texts, places: cells.map((cell) => places.get(cell) as number) }];
  });
}

function rowsOf(stored: readonly [string, Column][]): Row[] {
  const columns = stored.map(
    ([key, column]) =>
      [key, Array.isArray(column) ? column : column.places.map((place) => column.texts[place])] as const,
  );
  return (columns[0]?.[1] ?? []).map((_, row) => Object.fromEntries(columns.map(([key, cells]) => [key, cells[row]])));
}
