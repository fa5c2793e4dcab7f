/** A stretch of a text, by offsets. */
export interface TextSpan {
  start: number;
  end: number;
}

export interface Edit extends TextSpan {
  text: string;
}

/** Applies edits that do not overlap. Insertions at one place keep their order. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let copied = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return result + text.slice(copied);
}

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

/** The white space that opens the line of `offset`. */
export function indentAt(text: string, offset: number): string {
  const lineStart = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  return /^[ \t]*/.exec(text.slice(lineStart, offset))?.[0] ?? "";
}
