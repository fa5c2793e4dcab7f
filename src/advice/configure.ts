import { formatList } from "../base/format.ts";
import { checkConf } from "../rules/config/check-conf.ts";
import { isRule } from "../rules/ids.ts";
import { atMost, type Change } from "../rules/remedies/change.ts";
import type { SparkConf } from "../spark/conf.ts";
import type { RankedDiagnosis } from "./diagnose.ts";
import { type FitContext, type Fitted, fitResources } from "./fit-resources.ts";
import { type AdvisedChange, applied, furthest } from "./merge-changes.ts";

/** Turns the findings' wishes into one configuration. A finding below a warning is not worth the risk of a change. */
export function configure(context: FitContext, diagnoses: readonly RankedDiagnosis[]): Fitted {
  let severe = diagnoses.filter(({ severity, changes }) => severity !== "info" && changes.length > 0);
  const notes = keptNotes(context, severe);
  if (context.facts.run.sliced && severe.length > 0)
    notes.push("These settings come from a slice, but act on all that the application runs.");
  const errorsBefore = errorsIn(context, context.facts.run.conf);
  // The least important finding gives way until `check` has nothing new to say.
  for (; severe.length > 0; severe = severe.slice(0, -1)) {
    const fitted = fitResources(context, furthest(severe.flatMap((diagnosis) => wishesOf(context, diagnosis))));
    const errors = [...errorsIn(context, applied(context.facts.run.conf, fitted.changes))].filter(
      ([id]) => !errorsBefore.has(id),
    );
    const [error] = errors;
    if (!error)
      return {
        changes: fitted.changes,
        notes: [...notes, ...fitted.notes, ...inCodeNotes(context, fitted.changes, severe)],
      };
    notes.push(`The settings for ${severe.at(-1)?.rule} are left out, because with them: ${error[1]}`);
  }
  return { changes: [], notes };
}

function errorsIn({ cluster }: FitContext, conf: SparkConf): Map<string, string> {
  const errors = checkConf({ conf, cluster }).filter(({ severity }) => severity === "error");
  return new Map(errors.map(({ rule, message }) => [rule, message]));
}

function wishesOf({ keep, facts }: FitContext, { rule, severity, wallMs, changes }: RankedDiagnosis): AdvisedChange[] {
  const vital = isRule(rule, "failures") || severity === "error";
  const kept = changes.filter(({ key }) => keep.has(key));
  const advised = (wishes: Change[]): AdvisedChange[] =>
    wishes.map((change) => ({ ...change, rule, savingMs: wallMs, vital }));
  if (kept.length === 0) return advised(changes);
  // A finding's changes work together, so it gets all or none. A job that fails gets another way to the same end.
  const { slots, cores } = facts.allocation;
  if (
    !vital ||
    slots < 2 ||
    keep.has("spark.executor.cores") ||
    !kept.some(({ key }) => key.startsWith("spark.executor.memory"))
  )
    return [];
  const conf = facts.run.conf.with([["spark.executor.cores", String(cores)]]);
  return advised(
    atMost(
      conf,
      "spark.executor.cores",
      Math.floor(slots / 2) * facts.coresPerTask,
      "gives each task more of the memory that is kept",
    ),
  );
}

function keptNotes({ keep }: FitContext, severe: readonly RankedDiagnosis[]): string[] {
  return severe.flatMap(({ rule, changes }) => {
    const kept = [...new Set(changes.map(({ key }) => key))].filter((key) => keep.has(key));
    return kept.length > 0
      ? [`To keep ${formatList(kept)}, the settings for ${rule} are not those that it asks for.`]
      : [];
  });
}

function inCodeNotes({ facts }: FitContext, changes: readonly Change[], severe: readonly RankedDiagnosis[]): string[] {
  const confs = new Set(severe.flatMap(({ hits }) => hits.map(({ stage }) => stage.conf)));
  const inCode = changes
    .map(({ key }) => key)
    .filter((key) => [...confs].some((conf) => conf.text(key) !== facts.run.conf.text(key)));
  return inCode.length > 0 ? [`The job sets ${formatList(inCode)} in its own code, which wins. Change it there.`] : [];
}
