import { blamingEncoding } from "../base/decode-text.ts";
import { parseDocument } from "../base/document.ts";
import { InputError } from "../base/errors.ts";
import { truncate } from "../base/format.ts";
import type { Source } from "../base/source.ts";
import { didYouMean } from "../base/suggest.ts";
import { isMap, type RuleChoices, validChoices } from "../rules/choices.ts";
import { ALL_RULES } from "../rules/registry.ts";

const VERSION = 1;
const FIELDS = ["version", "rules"];

/** Reads a project file, which is YAML or JSON. */
export function parseProject(source: Source): Promise<RuleChoices> {
  return blamingEncoding(source, async () => choicesIn(await parseDocument(source), source.name));
}

function choicesIn(project: unknown, name: string): RuleChoices {
  if (!isMap(project) || project.version === undefined)
    throw new InputError(`${name} must start with "version: ${VERSION}".`);
  if (project.version !== VERSION && project.version !== String(VERSION)) {
    throw new InputError(
      `${name} has a version that this release does not read. Write "version: ${VERSION}", or upgrade sparkwright.`,
    );
  }
  const unknown = Object.keys(project).find((field) => !FIELDS.includes(field));
  if (unknown !== undefined)
    throw new InputError(`${name} has an unknown field "${truncate(unknown, 60)}".${didYouMean(unknown, FIELDS)}`);
  return validChoices(project.rules ?? {}, ALL_RULES, `${name}: `);
}
