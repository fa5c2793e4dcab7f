import type { Language } from "../syntax/tree.ts";
import type { Cell } from "./cell.ts";
import { withoutMagics } from "./magics.ts";

/** An editor may have put a shebang or an encoding above it. */
const HEADER = /^(?:#!.*\n)?(?:#.*coding[:=].*\n)?\s*(?:#|\/\/|--) Databricks notebook source/;
const DIVIDER = /^(?:#|\/\/|--) COMMAND -{5,}\s*$/;
/** Some exports have lost the word MAGIC, and then a magic follows these lines. */
const HEADING = /^(?:#|\/\/|--) (?:DBTITLE |Databricks notebook source)/;
const MAGIC = /^(?:#|\/\/|--)[ \u00a0]+MAGIC(?:\s|$)/;

export function isDatabricksSource(text: string): boolean {
  return HEADER.test(text);
}

/** The cells of a notebook that Databricks exported as source. One in another language is kept in comments. */
export function databricksCells(file: string, text: string, usual: Language): Cell[] {
  const parts = [{ firstLine: 1, lines: [] as string[] }];
  for (const [index, line] of text.split("\n").entries()) {
    if (DIVIDER.test(line)) parts.push({ firstLine: index + 2, lines: [] });
    else parts.at(-1)?.lines.push(line);
  }
  return parts.flatMap(({ firstLine, lines }, index): Cell[] => {
    const prefix = lines.map((line) => MAGIC.exec(line)?.[0]).find(Boolean);
    const written = prefix
      ? lines.map((line) => (MAGIC.test(line) ? line.replace(MAGIC, "") : ""))
      : lines.map((line) => (HEADING.test(line) ? "" : line));
    const source = written.join("\n");
    const isCode = !prefix || /^\s*%(?:python|py|scala|sql|run)\b/.test(source);
    const code = isCode ? withoutMagics(source, usual) : undefined;
    const margin = prefix ? prefix.trimEnd().length + 1 : 0;
    return code ? [{ ...code, file, number: index + 1, firstLine, margin }] : [];
  });
}
