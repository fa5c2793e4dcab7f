import { InputError } from "../../base/errors.ts";
import { MOST_BYTES } from "../../base/limits.ts";
import { mergeConfigs } from "../../config/merge.ts";
import { readConfig } from "../../config/read.ts";
import { readText } from "../../host/read-text.ts";
import type { SettingChange } from "../../report/json/analyze.ts";
import { CATALOGUE, type SettingKey } from "../../spark/catalogue.ts";
import type { Io } from "../io.ts";

/** Advice is relative to what the run had. In a file that has moved on since, "more heap" could mean less. */
export async function refuseOtherSettings(path: string, changes: readonly SettingChange[], io: Io): Promise<void> {
  const source = await readText(path, io.stdin, MOST_BYTES.configuration);
  const { entries } = mergeConfigs(source.text.trim() === "" ? [] : [await readConfig(source)]);
  for (const { key, from, to } of changes) {
    const { parse } = CATALOGUE[key as SettingKey];
    const entry = entries.get(key);
    const written = entry && parse(entry.value);
    if (written === undefined || [from ?? "", to].some((value) => parse(value) === written)) continue;
    throw new InputError(
      `Nothing was written: ${source.name}:${entry?.line} sets ${key} to ${entry?.value}, but the logged run had ${from ?? "it unset"}. Analyze a run made with this file.`,
    );
  }
}
