import type { Language } from "../syntax/tree.ts";
import type { Cell } from "./cell.ts";
import { databricksCells, isDatabricksSource } from "./databricks.ts";
import { jupyterCells } from "./jupyter.ts";

export interface SourceFile {
  name: string;
  text: string;
}

const LANGUAGES = new Map<string, Language>([
  ["py", "python"],
  ["ipynb", "python"],
  ["scala", "scala"],
  ["sc", "scala"],
  ["java", "java"],
  ["sql", "sql"],
  ["hql", "sql"],
]);

export const EXTENSIONS = [...LANGUAGES.keys()];

const extensionOf = (name: string): string => /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? "";

export function isSourceName(name: string): boolean {
  return LANGUAGES.has(extensionOf(name));
}

/** Also the other files that may hold Spark code: R, Kotlin, Zeppelin's notebooks, Databricks' archives and templates. */
export function isCodeName(name: string): boolean {
  return isSourceName(name) || /\.(?:r|rmd|kt|zpln|dbc|sparksql|[sh]ql\.(?:j2|jinja2?|tmpl|tpl|template))$/i.test(name);
}

export type Notebook = "jupyter" | "databricks";

export function cellsOf({ name, text }: SourceFile): { cells: Cell[]; notebook?: Notebook } {
  const language = LANGUAGES.get(extensionOf(name)) ?? "python";
  if (extensionOf(name) === "ipynb") {
    const notebook = text.includes('"application/vnd.databricks.v1+') ? "databricks" : "jupyter";
    return { cells: jupyterCells(name, text), notebook };
  }
  if (isDatabricksSource(text)) return { cells: databricksCells(name, text, language), notebook: "databricks" };
  return { cells: [{ file: name, language, text, firstLine: 1, margin: 0 }] };
}
