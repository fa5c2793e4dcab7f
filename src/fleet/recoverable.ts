import type { RankedDiagnosis } from "../advice/diagnose.ts";
import { HOUR_MS } from "../base/format.ts";
import { observedUsage, type Usage, usageOf } from "../predict/price.ts";
import type { Facts } from "../run/facts.ts";
import { failedEarly } from "../run/incidents.ts";
import type { Run, Stage } from "../run/model.ts";
import { ratio, sumOf } from "../run/numbers.ts";
import { logsHaveNoEnd } from "../run/platform.ts";
import { lengthOf } from "../run/spans.ts";
import { scaled, totalUsage } from "./usage.ts";

/** An application that lives on for longer after its last job failed is a session, whose earlier work stands. */
const FAILING_MS = 60_000;

/** What fixing each finding would give back. The amounts add up, and never to more than the run was allocated. */
export function recoverableBy(facts: Facts, diagnoses: readonly RankedDiagnosis[]): Usage[] {
  const allocated = observedUsage(facts);
  const fatal = endedByFailure(facts.run) ? diagnoses.find(({ severity }) => severity === "error") : undefined;
  if (fatal) return diagnoses.map((diagnosis) => scaled(allocated, Number(diagnosis === fatal)));

  const claims = diagnoses.map((diagnosis) => ({ kind: kindOf(diagnosis), usage: claimOf(facts, diagnosis) }));
  // Losses of one kind are apart. Across kinds they overlap: a shorter run also holds its spare memory for less long.
  const ofKinds = [...new Set(claims.map(({ kind }) => kind))].map((kind) =>
    totalUsage(claims, (claim) => scaled(claim.usage, Number(claim.kind === kind))),
  );
  const factor = (unit: keyof Usage): number => {
    const left = ofKinds.reduce((share, each) => share * Math.max(0, 1 - ratio(each[unit], allocated[unit])), 1);
    return ratio(
      (1 - left) * allocated[unit],
      sumOf(ofKinds, (each) => each[unit]),
    );
  };
  return claims.map(({ usage }) => scaled(usage, factor("coreHours"), factor("gibHours")));
}

function endedByFailure(run: Run): boolean {
  return failedEarly(run) && !logsHaveNoEnd(run) && run.app.end - (run.jobs.at(-1)?.end ?? 0) <= FAILING_MS;
}

function kindOf({ coreMs, gibMs }: RankedDiagnosis): string {
  return gibMs ? "memory" : coreMs ? "cores" : "time";
}

/**
 * Lost time is priced at what the application was allocated just then, which under dynamic allocation is not its
 * average.
 */
function claimOf(facts: Facts, { hits, wallMs, driverMs = 0, coreMs = 0, gibMs = 0 }: RankedDiagnosis): Usage {
  const { run, wall, coreTime, allocation } = facts;
  const coresIn = (stage: Stage): number => facts.slotsDuring(stage) * facts.coresPerTask;
  const outsideMs = coreTime.allocatedMs - sumOf(run.stages, (stage) => facts.shareOf(stage) * coresIn(stage));
  const coresOutside = ratio(Math.max(0, outsideMs), lengthOf(run.app) - wall.stagesMs);
  const lostCoreMs = coreMs + driverMs * coresOutside + sumOf(hits, (hit) => hit.wallMs * coresIn(hit.stage));
  const conf = run.conf.with([["spark.executor.cores", String(allocation.cores)]]);
  const { coreHours, gibHours } = usageOf(run, conf, wallMs, lostCoreMs);
  return { coreHours, gibHours: gibHours + gibMs / HOUR_MS };
}
