import { remembering } from "../../base/remember.ts";
import { countUpTo } from "../../run/numbers.ts";
import type { Language } from "../syntax/tree.ts";

/** Code in one language: a whole file, or a cell of a notebook. */
export interface Cell {
  /** The name of its file. */
  file: string;
  language: Language;
  /** With a notebook's magics blanked, and every other character in its place. */
  text: string;
  /** Counted from 1, over all the cells of a notebook. */
  number?: number;
  /** The line that a finding on its first line is given. */
  firstLine: number;
  /** The characters that were taken from the start of each line. */
  margin: number;
  /** For a Jupyter cell, the line of the JSON file that holds each of its lines. */
  fileLines?: readonly number[];
  /** The notebooks that it includes with `%run`. */
  runs?: readonly string[];
}

export interface Position {
  /** Counted from 0, within the cell's text. */
  row: number;
  column: number;
}

const startsOf = remembering(({ text }: Cell): number[] => [
  0,
  ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1),
]);

export function positionIn(cell: Cell, offset: number): Position {
  const starts = startsOf(cell);
  const row = Math.max(0, countUpTo(starts, offset) - 1);
  return { row, column: offset - (starts[row] ?? 0) };
}

export function lineAt(cell: Cell, offset: number): number {
  return cell.firstLine + positionIn(cell, offset).row;
}

/** How a message names a place, to a reader who is at `from`. */
export function describePlace(cell: Cell, offset: number, from?: Cell): string {
  const isNear = from?.file === cell.file;
  const line = `line ${lineAt(cell, offset)}`;
  if (isNear) return cell.fileLines ? `${line} of cell ${cell.number}` : line;
  return `${cell.file}${cell.fileLines ? `, cell ${cell.number}` : ""}, ${line}`;
}

/** The line of the file, which in a Jupyter notebook is a line of its JSON. */
export function fileLineAt(cell: Cell, offset: number): number {
  const { row } = positionIn(cell, offset);
  return cell.fileLines?.[row] ?? cell.firstLine + row;
}

export function startOfLineOver(cell: Cell, length: number): number | undefined {
  if (cell.text.length <= length) return undefined;
  return startsOf(cell).find((start, row, starts) => (starts[row + 1] ?? cell.text.length + 1) - 1 - start > length);
}

export function rowText(cell: Cell, row: number): string {
  const starts = startsOf(cell);
  return cell.text.slice(starts[row], (starts[row + 1] ?? cell.text.length + 1) - 1);
}
