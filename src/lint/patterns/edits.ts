import type { Call, CellSpan } from "../flow/model.ts";

/** A change to the user's code that leaves its results as they are. `npm run lab:lint -- examples` runs each kind. */
export interface Edit extends CellSpan {
  text: string;
}

/** Whether it is written as `receiver.name…`: not as an operator, by Scala's infix form, or in SQL. */
export function isDotted({ site, name, language }: Call): boolean {
  const before = site.cell.text.slice(Math.max(site.start, site.nameStart - 80), site.nameStart);
  return language !== "sql" && site.name === name && /\.\s*$/.test(before);
}

/** Whether `next` is written right after `first`, in one chain. */
export function isChained(first: Call, next: Call): boolean {
  const isNext = next.site.cell === first.site.cell && next.site.start === first.site.start;
  return isNext && next.on === first.result && isDotted(first) && isDotted(next);
}

/** Puts other methods in the place of those from `first` to `last`. */
export function replacing(first: Call, last: Call, text: string): Edit {
  return { cell: first.site.cell, start: first.site.nameStart, end: last.site.end, text };
}

export function renaming({ site: { cell, name, nameStart } }: Call, text: string): Edit {
  return { cell, start: nameStart, end: nameStart + name.length, text };
}

/** What stands before the dot of a method. */
export function receiverOf({ site: { cell, start, nameStart } }: Call): string {
  return cell.text.slice(start, nameStart).replace(/[\s\\]*\.\s*$/, "");
}

/** What stands between the brackets of a method. */
export function argumentsOf({ site: { cell, name, nameStart, end } }: Call): string | undefined {
  return /^\s*\((.*)\)$/s.exec(cell.text.slice(nameStart + name.length, end))?.[1]?.trim();
}

/** Whether the text of `inner` lies in that of `outer`. */
export function isInside({ site: inner }: Call, { site: outer }: Call): boolean {
  return inner.cell === outer.cell && outer.start <= inner.start && inner.end <= outer.end;
}
