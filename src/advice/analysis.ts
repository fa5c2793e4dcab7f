import { InputError } from "../base/errors.ts";
import { severityRank } from "../base/finding.ts";
import type { Goal } from "../base/goal.ts";
import { didYouMean } from "../base/suggest.ts";
import type { Assumption } from "../cluster/cluster.ts";
import type { DescribedCluster } from "../cluster/resolve.ts";
import type { Prediction } from "../predict/predictor.ts";
import type { RuleChoices } from "../rules/choices.ts";
import { Facts } from "../run/facts.ts";
import type { Run } from "../run/model.ts";
import { CATALOGUE } from "../spark/catalogue.ts";
import { configure } from "./configure.ts";
import { diagnose, type RankedDiagnosis, type Unchecked } from "./diagnose.ts";
import { expectedEffect } from "./expected-effect.ts";
import { type AdvisedChange, settingsOf } from "./merge-changes.ts";
import { moreExecutors } from "./more-executors.ts";
import { ownSettingsFindings } from "./own-settings.ts";
import { clusterOf } from "./run-cluster.ts";
import { type Verdict, verdictOf } from "./verdict.ts";

export interface AdviceOptions {
  cluster?: DescribedCluster | undefined;
  goal?: Goal | undefined;
  keep?: readonly string[] | undefined;
  rules?: RuleChoices | undefined;
}

export interface Analysis {
  facts: Facts;
  goal: Goal;
  verdict: Verdict;
  diagnoses: RankedDiagnosis[];
  unchecked: Unchecked[];
  changes: AdvisedChange[];
  /** The run with the changes, where there are any and the log shows the whole job. */
  expected: Prediction | undefined;
  /** Why the changes are not all that the findings ask for, and what to know before applying them. */
  notes: string[];
  /** What was assumed of the cluster, if one was described. */
  assumptions: Assumption[];
}

export function analyzeRun(
  logged: Run,
  { cluster: described = {}, goal = "balanced", keep = [], rules = {} }: AdviceOptions = {},
): Analysis {
  const platform = logged.app.platform ?? described.platform;
  const run = platform === logged.app.platform ? logged : { ...logged, app: { ...logged.app, platform } };
  const facts = new Facts(run);
  const cluster = clusterOf(run, described);
  const { diagnoses: found, unchecked } = diagnose(facts, goal, rules);
  const diagnoses = [...found, ...ownSettingsFindings(run, cluster, rules)].sort(
    (a, b) => severityRank(b.severity) - severityRank(a.severity),
  );
  const context = { facts, cluster, goal, keep: keptKeys(keep, (key) => run.conf.entries.has(key)) };
  const { changes: fixes, notes } = configure(context, diagnoses);
  const changes = [...fixes, ...moreExecutors(context, fixes)];
  return {
    ...{ facts, goal, verdict: verdictOf(facts, diagnoses), diagnoses, unchecked, changes, notes },
    expected: expectedEffect(facts, diagnoses, settingsOf(changes)),
    assumptions: cluster.nodes.length > 0 ? cluster.assumptions : [],
  };
}

/** A misspelt key would silently keep nothing. An old name keeps the setting that replaced it. */
export function keptKeys(keys: readonly string[], isSet: (key: string) => boolean): Set<string> {
  const catalogue = Object.entries(CATALOGUE);
  const current = (key: string): string =>
    catalogue.find(([, setting]) => "oldNames" in setting && setting.oldNames.some((name) => name === key))?.[0] ?? key;
  for (const key of keys.map(current)) {
    if (Object.hasOwn(CATALOGUE, key) || isSet(key)) continue;
    const [name = ""] = key.split("=");
    throw new InputError(
      `--keep takes a setting's key, and neither the job nor the advice has "${name}".${didYouMean(name, Object.keys(CATALOGUE))}`,
    );
  }
  return new Set(keys.map(current));
}
