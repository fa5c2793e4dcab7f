import { existsSync } from "node:fs";
import { MOST_BYTES } from "../base/limits.ts";
import type { RuleChoices } from "../rules/choices.ts";
import { readText } from "./read-text.ts";

const USUAL_NAMES = ["sparkwright.yaml", "sparkwright.yml", "sparkwright.json"];

/** The choices in the named project file, or else in the working folder's own, if it has one. */
export async function readProject(
  path: string | undefined,
  stdin: () => AsyncIterable<Uint8Array>,
): Promise<RuleChoices> {
  const found = path ?? USUAL_NAMES.find((name) => existsSync(name));
  if (found === undefined) return {};
  const { parseProject } = await import("../project/project.ts");
  return parseProject(await readText(found, stdin, MOST_BYTES.project));
}
