import { findNodeAtLocation, type Node as JsonNode, type ParseError, parseTree } from "jsonc-parser";
import { InputError } from "../../base/errors.ts";
import { type Cell, lineAt } from "./cell.ts";
import { languageNamed, withoutMagics } from "./magics.ts";

/** The code cells of a Jupyter notebook. */
export function jupyterCells(name: string, json: string): Cell[] {
  const whole: Cell = { file: name, language: "python", text: json, firstLine: 1, margin: 0 };
  const errors: ParseError[] = [];
  const root = parseTree(json, errors);
  if (errors[0] || !root)
    throw new InputError(
      `${name} is not valid JSON at line ${lineAt(whole, errors[0]?.offset ?? 0)}. Save it again from Jupyter.`,
    );
  const cells = findNodeAtLocation(root, ["cells"]);
  if (cells?.type !== "array")
    throw new InputError(`${name} has no list of cells. Save it in version 4 of the notebook format.`);
  const stated = [
    ["application/vnd.databricks.v1+notebook", "language"],
    ["language_info", "name"],
    ["kernelspec", "language"],
  ].flatMap((path) => textAt(root, "metadata", ...path) || [])[0];
  const usual = languageNamed(stated ?? "python");

  return (cells.children ?? []).flatMap((cell, index): Cell[] => {
    const source = findNodeAtLocation(cell, ["source"]);
    if (textAt(cell, "cell_type") !== "code" || !source) return [];
    const fileLines: number[] = [];
    let text = "";
    for (const { value, offset } of source.children ?? [source]) {
      const part = typeof value === "string" ? value.replace(/\r\n?/g, "\n") : "";
      const begun = part.replace(/\n$/, "").split("\n").length - (text === "" || text.endsWith("\n") ? 0 : 1);
      for (let row = 0; row < begun && part; row++) fileLines.push(lineAt(whole, offset));
      text += part;
    }
    const code = withoutMagics(text, usual);
    return code ? [{ ...code, file: name, number: index + 1, firstLine: 1, margin: 0, fileLines }] : [];
  });
}

function textAt(node: JsonNode, ...path: string[]): string | undefined {
  const value: unknown = findNodeAtLocation(node, path)?.value;
  return typeof value === "string" ? value : undefined;
}
