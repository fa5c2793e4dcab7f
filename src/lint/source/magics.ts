import type { Language } from "../syntax/tree.ts";
import type { Cell } from "./cell.ts";

const LANGUAGES: Record<string, Language> = {
  python: "python",
  python3: "python",
  py: "python",
  pyspark: "python",
  scala: "scala",
  spark: "scala",
  java: "java",
  sql: "sql",
  sparksql: "sql",
  spark_sql: "sql",
};
/** Cell magics that run the cell's code as it is. */
const WRAPPERS = /^(?:time|timeit|capture|prun|local|pretty)$/;
/** `%pip …`, `!ls`, `files = !ls` and `name?`. A line that goes on with `% x` or `!= x` is none. */
const LINE_MAGIC =
  /^([ \t]*)(?![ \t])(?:[\w, ]+=[ \t]*)?(?:%[a-zA-Z]\w*(?![\w(])|!(?!=))(?:.*\\\n)*.*|^([ \t]*)\??[\w.]+\?\??[ \t]*$/gm;
/** Glue lets line magics stand above a cell magic, and the JSON after these is no code. */
const SETTINGS_BLOCK = /^[ \t]*%%(?:configure|tags|assume_role)\b[\s\S]*/m;
const RUN = /^\s*%run\s+(?:"([^"\n]+)"|(\S+))/gm;

type Code = Pick<Cell, "language" | "text" | "runs">;

export function languageNamed(name: string): Language | undefined {
  return Object.hasOwn(LANGUAGES, name.toLowerCase()) ? LANGUAGES[name.toLowerCase()] : undefined;
}

const blank = (text: string): string => text.replace(/[^\n]/g, " ");

/** The code of a notebook's cell, or undefined when it is in a language that is not read. */
export function withoutMagics(text: string, usual: Language | undefined): Code | undefined {
  const runs = Array.from(text.matchAll(RUN), ([, quoted, plain = ""]) => quoted ?? plain);
  // Databricks lets the path stand on the next line.
  const rest = text.replace(/^\s*%run[ \t]*\n.*/s, blank);
  // IPython takes `pip install` without its percent sign.
  if (/^\s*pip3? +install\b.*\s*$/.test(rest)) return undefined;
  const isBelowMagics = /^\s*[%#]/.test(rest) && !rest.trimStart().startsWith("%%");
  const found = codeIn(isBelowMagics ? rest.replace(SETTINGS_BLOCK, blank) : rest, usual);
  return found && runs.length > 0 ? { ...found, runs } : found;
}

function codeIn(text: string, usual: Language | undefined): Code | undefined {
  const [head = "", signs, name = "", rest = ""] = /^\s*(%%?)(\w+)(.*)/.exec(text) ?? [];
  // Sparkmagic's `%%spark` names its language by a flag, and Synapse's means Scala.
  const flagged =
    name === "spark"
      ? languageNamed(/-[cl] +(\w+)/.exec(rest)?.[1] ?? (/^[ \t]*(?:val|var) /m.test(text) ? "scala" : (usual ?? "")))
      : undefined;
  const named = flagged ?? languageNamed(name);
  if (named) {
    const kept = signs === "%" ? rest : blank(rest);
    return code(named, blank(head.slice(0, head.length - rest.length)) + kept + text.slice(head.length));
  }
  if (signs === "%%")
    return WRAPPERS.test(name) && usual ? code(usual, blank(head) + text.slice(head.length)) : undefined;
  return usual && !/^(?:md|sh|r|fs)$/.test(name) ? code(usual, text) : undefined;
}

function code(language: Language, text: string): Code {
  if (language === "sql") return { language, text: text.replace(/^%.*/gm, blank) };
  if (language !== "python") return { language, text: text.replace(/^%\w.*/gm, blank) };
  // A statement must stay where the magic was, in case it is alone in its block.
  const statement = (line: string, indent = "", helpIndent = ""): string => {
    const timed = /^\s*%time(?:it)? +(?!-)/.exec(line)?.[0];
    const lead = `${indent}${helpIndent}0${timed ? ";" : ""}`;
    return timed ? lead.padEnd(timed.length) + line.slice(timed.length) : lead + blank(line.slice(lead.length));
  };
  return { language, text: text.replace(LINE_MAGIC, statement) };
}
