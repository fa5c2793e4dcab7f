import { InputError } from "../base/errors.ts";
import { formatList, truncate } from "../base/format.ts";
import { refusePasted } from "../base/pasted.ts";
import { didYouMean } from "../base/suggest.ts";
import type { Thresholds } from "./diagnosis/run-rule.ts";

/** By a rule's id: "off", "on", or thresholds in place of its own. */
export type RuleChoices = Readonly<Record<string, "off" | "on" | Readonly<Record<string, number>>>>;

export interface RuleSummary {
  id: string;
  summary: string;
  thresholds?: Thresholds;
}

export function isOff(choices: RuleChoices, id: string): boolean {
  return choices[id] === "off";
}

export function withoutRulesOff<Each extends { rule: string }>(
  findings: readonly Each[],
  choices: RuleChoices,
): Each[] {
  return findings.filter(({ rule }) => !isOff(choices, rule));
}

export function thresholdsOf(choices: RuleChoices, { id, thresholds }: RuleSummary): Thresholds {
  const chosen = choices[id];
  return { ...thresholds, ...(typeof chosen === "object" && chosen) };
}

export function ruleNamed<Rule extends RuleSummary>(id: string, rules: readonly Rule[], place = ""): Rule {
  const rule = rules.find((each) => each.id === id);
  if (rule) return rule;
  refusePasted(`${place}There is no rule "${truncate(id, 60)}"`, id);
  const ids = rules.map((each) => each.id);
  const alike = ids.find((each) => each.split("-").includes(id));
  throw new InputError(
    `${place}There is no rule "${truncate(id, 60)}".${didYouMean(alike ?? id, ids) || " `sparkwright rules` lists them."}`,
  );
}

/** Checks choices that a person wrote. `place` opens each message. */
export function validChoices(written: unknown, rules: readonly RuleSummary[], place = ""): RuleChoices {
  const choiceFor = ([id, choice]: [string, unknown]): [string, RuleChoices[string]] => {
    const { thresholds = {} } = ruleNamed(id, rules, place);
    if (choice === "off" || choice === false) return [id, "off"];
    if (choice === "on" || choice === true) return [id, "on"];
    if (!isMap(choice)) throw new InputError(`${place}The rule ${id} takes off, on, or thresholds by name.`);
    for (const [name, value] of Object.entries(choice)) {
      if (!Object.hasOwn(thresholds, name)) {
        throw new InputError(
          `${place}The rule ${id} has no threshold "${truncate(name, 60)}". It has ${formatList(Object.keys(thresholds), 9) || "none"}.`,
        );
      }
      const most = name.endsWith("Share") ? 1 : Number.MAX_VALUE;
      if (typeof value !== "number" || !(value >= 0 && value <= most)) {
        throw new InputError(
          `${place}${name} of ${id} must be a number ${most === 1 ? "from 0 to 1" : "of 0 or more, without a unit"}.`,
        );
      }
    }
    return [id, choice as Thresholds];
  };
  if (!isMap(written)) throw new InputError(`${place}"rules" must map rules' names to off, on or thresholds.`);
  return Object.fromEntries(Object.entries(written).map(choiceFor));
}

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
