import { analyze } from "../../src/index.ts";
import { decoded, fixture } from "./logs.ts";

/** The report on a log of the lab's Delta and Iceberg cases, after each [text, replacement] of `edits`. */
export async function tableReport(name, ...edits) {
  const text = `${await decoded(fixture(`table-formats/${name}.zstd`))}`;
  return analyze(Buffer.from(edits.reduce((each, [from, to]) => each.replaceAll(from, to), text)));
}

export async function tableFindings(rule, name, ...edits) {
  return (await tableReport(name, ...edits)).findings.filter((finding) => finding.rule === rule);
}
