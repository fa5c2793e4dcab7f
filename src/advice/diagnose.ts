import { type Severity, severityRank } from "../base/finding.ts";
import { GIB } from "../base/format.ts";
import type { Goal } from "../base/goal.ts";
import { GIB_PER_CORE_PRICE } from "../platforms/node-types.ts";
import { workOf } from "../profile/work.ts";
import { isOff, type RuleChoices, thresholdsOf } from "../rules/choices.ts";
import { ANY_FINDING, type Diagnosis, type RunRule } from "../rules/diagnosis/run-rule.ts";
import type { RunRuleId } from "../rules/ids.ts";
import { RUN_RULES } from "../rules/run/index.ts";
import type { Facts } from "../run/facts.ts";
import type { Query, Stage } from "../run/model.ts";
import { ratio, sumOf } from "../run/numbers.ts";
import { reachesEnd } from "../run/platform.ts";
import { lengthOf } from "../run/spans.ts";
import { withoutContradictions } from "./contradictions.ts";

/** A cost is a warning from both of these on, and is not reported below both of the others. */
const WARNING = { ms: 5000, shareOfStages: 0.1 };
const NOTICE = { ms: 1000, shareOfStages: 0.02 };
/** A shorter run saves both time and cost, and freeing idle cores or memory saves only cost. */
const WORTH_OF_WASTE: Record<Goal, number> = { speed: 0.001, balanced: 0.5, cost: 1 };

export interface RankedDiagnosis extends Diagnosis {
  rule: string;
  severity: Severity;
  wallMs: number;
  /** The name of the query or job where it cost most, and the stage if it has one. */
  place?: { work: string; query: Query | undefined; stage: Stage | undefined };
}

export interface Unchecked {
  rule: string;
  reason: string;
}

type Found = Diagnosis & { rule: RunRuleId };

/** Runs every rule. The most severe finding comes first, and among equals the one that costs the goal most. */
export function diagnose(
  facts: Facts,
  goal: Goal,
  choices: RuleChoices,
): { diagnoses: RankedDiagnosis[]; unchecked: Unchecked[] } {
  const found: Found[] = [];
  const unchecked: Unchecked[] = [];
  for (const rule of RUN_RULES.filter(({ id }) => !isOff(choices, id))) {
    const reason = whyUnchecked(facts, rule);
    if (reason) unchecked.push({ rule: rule.id, reason });
    else
      found.push(
        ...rule.check(facts, thresholdsOf(choices, rule), goal).map((diagnosis) => ({
          ...diagnosis,
          rule: rule.id,
          supersededBy: [...(rule.supersededBy ?? []), ...(diagnosis.supersededBy ?? [])],
        })),
      );
  }
  const ranked = withoutOverlap(facts, withoutSuperseded(facts, found, goal)).flatMap((each) =>
    rank(facts, each, goal),
  );
  const weight = (diagnosis: RankedDiagnosis): number => {
    const timeShare = ratio(diagnosis.wallMs, lengthOf(facts.run.app));
    return Math.max(timeShare, WORTH_OF_WASTE[goal] * wastedCostShare(facts, diagnosis));
  };
  ranked.sort((a, b) => severityRank(b.severity) - severityRank(a.severity) || weight(b) - weight(a));
  return { diagnoses: withoutContradictions(ranked).map((diagnosis) => placed(facts, diagnosis)), unchecked };
}

function placed(facts: Facts, diagnosis: RankedDiagnosis): RankedDiagnosis {
  const stage = diagnosis.hits[0]?.stage;
  const work = stage ? workOf(facts, stage) : diagnosis.work;
  return work ? { ...diagnosis, place: { work: work.name, query: stage?.query ?? work.query, stage } } : diagnosis;
}

/** The share of the cores or of the heap that was allocated for nothing. */
export function wastedShare({ coreTime, allocation, run }: Facts, { coreMs = 0, gibMs = 0 }: Diagnosis): number {
  const allocatedGibMs = (coreTime.allocatedMs / allocation.cores) * (run.conf.get("spark.executor.memory") / GIB);
  return Math.min(1, Math.max(ratio(coreMs, coreTime.allocatedMs), ratio(gibMs, allocatedGibMs)));
}

/** The same as a share of the executors' price, of which the heap is only a part. */
export function wastedCostShare(facts: Facts, diagnosis: Diagnosis): number {
  const heapGibPerCore = facts.run.conf.get("spark.executor.memory") / GIB / facts.allocation.cores;
  const priceShare = diagnosis.gibMs ? heapGibPerCore / (heapGibPerCore + GIB_PER_CORE_PRICE) : 1;
  return priceShare * wastedShare(facts, diagnosis);
}

function whyUnchecked(facts: Facts, rule: RunRule): string | undefined {
  const { recorded, tasks } = facts.run;
  const lacksMetric = tasks.count > 0 && rule.needs?.some((metric) => !recorded.has(metric));
  return lacksMetric ? "this version of Spark does not record the metric" : rule.cannotCheck?.(facts);
}

function wallOf({ hits, driverMs = 0 }: Diagnosis): number {
  return sumOf(hits, ({ wallMs }) => wallMs) + driverMs;
}

/** Drops a finding that a warning of another rule explains, in the same stages if both have any. */
function withoutSuperseded(facts: Facts, found: readonly Found[], goal: Goal): Found[] {
  const ranked = found.flatMap((each) => rank(facts, each, goal));
  return found.filter(({ rule, supersededBy = [], hits: [top] }) =>
    ranked.every((other) => {
      const names = [ANY_FINDING, ...(other.severity === "info" ? [] : [other.rule, other.evidence.cause])];
      const named = other.rule !== rule && names.some((name) => supersededBy.some((each) => each === name));
      const together =
        !top ||
        (other.hits.length === 0 && other.severity !== "info") ||
        other.hits.some(({ stage }) => stage.id === top.stage.id);
      return !(named && together);
    }),
  );
}

/** A stage's time can be saved only once: each finding takes its share of what the costlier ones have left. */
function withoutOverlap(facts: Facts, found: readonly Found[]): Found[] {
  const leftOf = new Map<Stage, number>();
  return found
    .toSorted((a, b) => wallOf(b) - wallOf(a))
    .map((diagnosis) => ({
      ...diagnosis,
      hits: diagnosis.hits.map(({ stage, wallMs }) => {
        const left = leftOf.get(stage) ?? 1;
        const share = Math.min(1, ratio(wallMs, facts.shareOf(stage)));
        leftOf.set(stage, left * (1 - share));
        return { stage, wallMs: left * share * facts.shareOf(stage) };
      }),
    }));
}

function rank({ wall, run }: Facts, diagnosis: Found, goal: Goal): RankedDiagnosis[] {
  const wallMs = wallOf(diagnosis);
  const reaches = ({ ms, shareOfStages }: typeof WARNING): boolean =>
    wallMs >= ms && wallMs >= shareOfStages * wall.stagesMs;
  const byCost =
    reaches(WARNING) && !diagnosis.minor ? "warning" : reaches(NOTICE) || diagnosis.alwaysReport ? "info" : undefined;
  const savesOnlyCost = (diagnosis.coreMs ?? diagnosis.gibMs) !== undefined;
  // What a slice or a cut log did not need, the rest of the application may.
  const seenWhole = !run.sliced && reachesEnd(run);
  const severity = savesOnlyCost && (goal === "speed" || !seenWhole) ? "info" : (diagnosis.severity ?? byCost);
  return severity ? [{ ...diagnosis, severity, wallMs }] : [];
}
