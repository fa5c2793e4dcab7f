import { decodeText } from "../base/decode-text.ts";
import { type CheckOptions, checkConfiguration } from "../check/check.ts";
import { type CheckReport, checkReport } from "../report/json/check.ts";

/** A configuration in any format that `sparkwright check` reads. */
export interface CheckInput {
  /** What findings call it. */
  name: string;
  text: string;
}

/** Checks configurations, as `sparkwright check --format json` does. Rejects with `InputError` on an unreadable one. */
export async function check(inputs: readonly CheckInput[], options: CheckOptions = {}): Promise<CheckReport> {
  const sources = inputs.map(({ name, text }) => ({ name, ...decodeText(new TextEncoder().encode(text), name) }));
  return checkReport(await checkConfiguration(sources, options));
}
