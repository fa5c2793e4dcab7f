import { readProject } from "../../host/project-file.ts";
import { readRulePage } from "../../host/rule-pages.ts";
import { rulesReport } from "../../report/json/rules.ts";
import { rulesText } from "../../report/rules/text.ts";
import { jsonText } from "../../report/text.ts";
import { ruleNamed } from "../../rules/choices.ts";
import { ALL_RULES } from "../../rules/registry.ts";
import type { Io } from "../io.ts";
import type { OutputOptions } from "../options.ts";
import { viewFor, writeResult } from "../output.ts";

export interface RulesFlags extends OutputOptions {
  format: string;
  project?: string;
}

export async function runRules(id: string | undefined, flags: RulesFlags, io: Io): Promise<void> {
  const rule = id === undefined ? undefined : ruleNamed(id, ALL_RULES);
  const rules = rule ? [{ ...rule, page: await readRulePage(rule.id) }] : ALL_RULES;
  const report = rulesReport(rules, await readProject(flags.project, io.stdin));
  await writeResult(io, flags, flags.format === "json" ? jsonText(report) : rulesText(report, viewFor(io, flags)));
}
