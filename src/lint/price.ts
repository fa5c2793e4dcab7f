import { severityRank } from "../base/finding.ts";
import { counted, formatDuration, formatList } from "../base/format.ts";
import type { CallSite } from "../run/call-site.ts";
import type { Facts } from "../run/facts.ts";
import type { Stage } from "../run/model.ts";
import { sumOf } from "../run/numbers.ts";
import { lengthOf } from "../run/spans.ts";
import { callSitesOf, fileFinder, NO_CALL_SITES } from "./call-sites.ts";
import type { Attribution, Located, Site } from "./finding.ts";
import type { LintedFile } from "./lint-file.ts";

/** A line is not worth a warning when its stages took less than either. */
const TRIVIAL = { ms: 1000, share: 0.01 };

export interface Priced {
  findings: Located[];
  /** What the log could not tell. */
  notes: string[];
}

const keyOf = (file: string, { name, line }: Site): string => `${file}:${line} ${name}`;

/** Runtimes differ on which line of a call over several they report, so any will do if the method is the same. */
function siteNamed(sites: readonly Site[], { method, line }: CallSite): Site | undefined {
  const fits = sites.filter(
    (site) => (method ?? site.name) === site.name && site.firstLine <= line && line <= site.lastLine,
  );
  return fits.findLast((site) => site.line === line) ?? fits.at(-1);
}

function charged(facts: Facts, { charge }: Attribution, stages: readonly Stage[]): Stage[] {
  if (charge === "all" || charge === "own") return [...stages];
  if (charge === "single-task") return stages.filter(({ plannedTasks }) => plannedTasks === 1);
  if (charge === "last") {
    const feeding = new Set(stages.flatMap(({ parents }) => parents));
    return stages.filter((stage) => !feeding.has(stage));
  }
  return stages.filter(
    (stage) =>
      facts.operatorsOf(stage).some(({ node }) => charge.test(node.text)) ||
      stage.rdds.some(({ operation = "" }) => charge.test(operation)),
  );
}

/** Gives each finding the time of the stages that ran its line, and makes notes of those that cost nothing. */
export function price(files: readonly LintedFile[], facts: Facts): Priced {
  const { run } = facts;
  const findFile = fileFinder(files.map(({ name }) => name));
  const sitesIn = new Map(files.map(({ name, sites }) => [name, sites]));
  const stagesAt = new Map<string, Stage[]>();
  const unnamed = [] as Stage[];
  const strangers = new Set<string>();
  const moved = new Set<string>();
  for (const [stage, { action }] of callSitesOf(run)) {
    const file = action && findFile(action.path);
    const site = action && file !== undefined ? siteNamed(sitesIn.get(file) ?? [], action) : undefined;
    if (!action) unnamed.push(stage);
    else if (file === undefined) strangers.add(action.path.replace(/^.*[\\/]/, ""));
    else if (!site) moved.add(`${file}:${action.line}`);
    else if (!stagesAt.get(keyOf(file, site))?.push(stage)) stagesAt.set(keyOf(file, site), [stage]);
  }

  const trivialMs = Math.max(TRIVIAL.ms, TRIVIAL.share * lengthOf(run.app));
  const wallOf = (stages: readonly Stage[]): number => Math.round(sumOf(stages, (stage) => facts.shareOf(stage)));
  const findings = files.flatMap(({ name, findings: own }) =>
    own.map((located): Located => {
      const { attribution, finding } = located;
      const ran = attribution?.sites.map((site) => stagesAt.get(keyOf(name, site)) ?? []) ?? [];
      const stages = attribution ? charged(facts, attribution, [...new Set(ran.flat())]) : [];
      if (!attribution || stages.length === 0) return located;
      const cost = { wallMs: wallOf(stages), stageIds: [...new Set(stages.map(({ id }) => id))] };
      const isWholeCost =
        !attribution.open &&
        run.whole &&
        ran.every((each) => each.length > 0) &&
        stages.every(({ status }) => status === "succeeded");
      if (cost.wallMs >= trivialMs) return { ...located, finding: { ...finding, cost } };
      // A small part of an unknown whole says nothing.
      return isWholeCost ? { ...located, finding: { ...finding, severity: "info", cost } } : located;
    }),
  );
  const notes = [
    unnamed.length > 0 &&
      `The log names no line of code for ${unnamed.length} of its ${counted(run.stages.length, "stage")} (${formatDuration(wallOf(unnamed))}), so no finding is charged for them. ${NO_CALL_SITES}`,
    run.stages.length === 0 && "The log has no stages, so no finding is priced.",
    strangers.size > 0 && `The log names ${formatList([...strangers])}, which no single linted file matches.`,
    moved.size > 0 &&
      `The log names an action at ${formatList([...moved])}, where lint sees none. The code may have changed since the run.`,
  ].filter((note) => note !== false);
  return { findings: ranked(findings, trivialMs), notes };
}

/** Errors, then the measured costs from the largest, then what has no price, and last what was seen to cost nothing. */
function ranked(findings: readonly Located[], trivialMs: number): Located[] {
  const tier = ({ finding: { severity, cost } }: Located): number =>
    severity === "error" ? 0 : !cost ? 2 : cost.wallMs < trivialMs ? 3 : 1;
  return findings.toSorted(
    (a, b) =>
      tier(a) - tier(b) ||
      (b.finding.cost?.wallMs ?? 0) - (a.finding.cost?.wallMs ?? 0) ||
      severityRank(b.finding.severity) - severityRank(a.finding.severity),
  );
}
