import type { Linted } from "../json/lint.ts";
import { printable } from "../text.ts";
import { findingParagraph } from "./words.ts";

const COMMANDS = { error: "error", warning: "warning", info: "notice" };

const data = (text: string): string => printable(text).replaceAll("%", "%25");
const property = (text: string): string => data(text).replaceAll(":", "%3A").replaceAll(",", "%2C");

/** Workflow commands, which GitHub Actions shows on the lines of a pull request. */
export function lintAnnotations({ findings }: Linted): string {
  return findings
    .map(({ finding, fileLine }) => {
      const { severity, file, column, rule } = finding;
      const place = `file=${property(file)},line=${fileLine}${file.endsWith(".ipynb") ? "" : `,col=${column}`}`;
      return `::${COMMANDS[severity]} ${place},title=${property(rule)}::${data(findingParagraph(finding))}\n`;
    })
    .join("");
}
