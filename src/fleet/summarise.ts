import { analyzeRun } from "../advice/analysis.ts";
import type { Some } from "../base/collections.ts";
import { unfinished } from "../compare/compare.ts";
import { workerOf } from "../predict/node-price.ts";
import { observedUsage, type Usage } from "../predict/price.ts";
import { redactRun } from "../privacy/redact.ts";
import { isHeapUnseen } from "../profile/own-objects.ts";
import type { RuleChoices } from "../rules/choices.ts";
import { isRule } from "../rules/ids.ts";
import type { Change } from "../rules/remedies/change.ts";
import type { Facts } from "../run/facts.ts";
import { failedEarly } from "../run/incidents.ts";
import { inputOf } from "../run/input.ts";
import type { Run } from "../run/model.ts";
import { ranOn } from "../run/platform.ts";
import { lengthOf } from "../run/spans.ts";
import { streamMeasuresOf } from "../run/streams/measures.ts";
import { totalsOfRun } from "../run/totals.ts";
import { CATALOGUE, type SettingKey } from "../spark/catalogue.ts";
import type { SparkConf } from "../spark/conf.ts";
import { CAPACITY_KEYS } from "./capacity.ts";
import { recoverableBy } from "./recoverable.ts";
import { scheduledJobOf } from "./scheduled-job.ts";
import { type RunSummary, withoutWords } from "./summary.ts";
import { workDoneBy } from "./work-done.ts";

/** Free text is left out: it differs from run to run, and may be private. */
const TUNED_KEYS = (Object.keys(CATALOGUE) as SettingKey[]).filter(
  (key) => CATALOGUE[key].kind !== "text" || key === "spark.serializer",
);

export function summarise(source: string, run: Run, rules: RuleChoices): RunSummary {
  const { facts, diagnoses, changes: advised } = analyzeRun(run, { rules, keepsCores: true });
  // One run's cautious guess at its heap must not stand in the way of what the job's other runs have measured.
  const isGuess = ({ rule }: { rule: string }): boolean => isRule(rule, "excess-memory") && isHeapUnseen(facts);
  const changes = advised.filter((change) => !isGuess(change));
  const { app } = run;
  const severe = diagnoses.filter(({ severity }) => severity !== "info");
  const recoverable = recoverableBy(facts, severe);
  const confs = [...new Set([run.conf, ...run.stages.map(({ conf }) => conf)])] as Some<SparkConf>;
  const flaw = unfinished(facts);
  return {
    source,
    id: app.id ?? null,
    attempt: app.attempt ?? null,
    name: app.name ?? null,
    user: app.user ?? null,
    queue: queueOf(run),
    sparkVersion: app.sparkVersion ?? null,
    ...workDoneBy(facts),
    scheduledJob: scheduledJobOf(run),
    startMs: app.start,
    durationMs: lengthOf(app),
    outcome: flaw === undefined ? "succeeded" : flaw === "failed" ? "failed" : "unfinished",
    whole: run.whole,
    executors: facts.allocation.count,
    usage: observedUsage(facts),
    worker: workerOf(run),
    input: inputOf(run),
    totals: totalsOfRun(run),
    stream: streamMeasuresOf(run),
    settings: settingsOf(confs),
    ...capacityOf(facts, confs, [...diagnoses.flatMap((each) => (isGuess(each) ? [] : each.changes)), ...changes]),
    causes: severe.map(({ rule, severity, title, fix }, index) => ({
      ...{ rule, severity: severity === "error" ? severity : "warning", title, fix },
      recoverable: recoverable[index] as Usage,
    })),
    changes: changes.map(({ key, bound, value, from, reason, rule, vital }) => ({
      ...{ key, bound, value, reason, rule, vital },
      from: from ?? null,
      inCode: confs.some((conf) => conf.text(key) !== run.conf.text(key)),
    })),
    warnings: run.warnings,
  };
}

/** The figures, and what tells the run's job, are those of the log as it is. The words are those of `analyze --redact`. */
export function summariseRedacted(source: string, run: Run, rules: RuleChoices): RunSummary {
  const plain = summarise(source, run, rules);
  const { workName, causes, changes, warnings } = summarise(source, redactRun(run), rules);
  const unused = [...causes];
  return {
    ...plain,
    redacted: true,
    workName,
    causes: plain.causes.map((cause) => {
      const at = unused.findIndex(({ rule }) => rule === cause.rule);
      const [{ title, fix } = withoutWords(cause)] = at < 0 ? [] : unused.splice(at, 1);
      return { ...cause, title, fix };
    }),
    changes: plain.changes.map((change) => ({
      ...change,
      reason: changes.find(({ key, rule }) => key === change.key && rule === change.rule)?.reason ?? change.rule,
    })),
    warnings,
  };
}

/** The queue that was asked for. A log does not show where YARN's placement rules put the application. */
function queueOf(run: Run): string | null {
  const { entries } = run.conf;
  const platform = ranOn(run);
  if (platform === "kubernetes") return entries.get("spark.kubernetes.namespace") ?? "default";
  return entries.get("spark.yarn.queue") ?? (platform === "yarn" ? "default" : null);
}

/** The settings in effect: where the job's code changed one, its last value. */
function settingsOf([submitted, ...sessions]: Some<SparkConf>): Record<string, string> {
  return Object.fromEntries(
    TUNED_KEYS.flatMap((key) => {
      const conf = sessions.findLast((each) => each.text(key) !== submitted.text(key)) ?? submitted;
      return conf.explicit(key) === undefined ? [] : [[key, conf.text(key) as string]];
    }),
  );
}

/** A run needed what it had, unless the advice or a finding names another amount. A note counts too: it is small, not untrue. */
function capacityOf(
  { run, allocation }: Facts,
  confs: Some<SparkConf>,
  wishes: readonly Change[],
): Pick<RunSummary, "had" | "needed"> {
  const had: Record<string, number> = {};
  const needed: Record<string, number> = {};
  for (const key of CAPACITY_KEYS) {
    const values = confs.map((conf) => conf.get(key)).filter((value) => typeof value === "number");
    if (values.length > 0) had[key] = needed[key] = values.reduce((most, value) => Math.max(most, value));
    // A ceiling that a whole run never reached was not needed.
    if (key === "spark.dynamicAllocation.maxExecutors" && run.app.hasEnd && !failedEarly(run))
      needed[key] = Math.max(1, allocation.count);
    const wished = wishes.filter((wish) => wish.key === key).map((wish) => Number(wish.value));
    if (wished.length > 0) needed[key] = Math.max(...wished);
  }
  return { had, needed };
}
