import type { ProfileItem } from "../../report/analyze/profile-item.ts";
import type { RunFinding } from "../../report/json/analyze.ts";
import type { RunPage } from "../../report/page/run-page.ts";
import { isRule } from "../../rules/ids.ts";
import { findStage, type Selection, stageNumber } from "./selection.ts";

interface Picture {
  /** The id of its section. */
  to: string;
  label: string;
  show?: () => void;
}

/** Rules that a picture of the whole run shows better than the tasks of one stage. */
const WHOLE_RUN: [RegExp, Picture][] = [
  [
    /^(?:idle-executors|driver-gaps|slow-startup|sequential-jobs|too-few-tasks|recomputation)$/,
    { to: "timeline", label: "Timeline" },
  ],
  [/^(?:idle-executors|executor-churn|slow-host|speculation-waste)$/, { to: "tasks", label: "Tasks by executor" }],
  [/memory|heap|^(?:gc-pressure|cache-eviction|spill)$/, { to: "memory", label: "Memory map" }],
];
const OF_THE_PLAN = /join|broadcast|scan|shuffle|codegen|udf|aggregate|files|storage/;

/** Where a leaf of the profile can be seen: its operator, else its stage, else the timeline for the driver's time. */
export function pictureOfItem(item: ProfileItem, page: RunPage, select: Selection): Omit<Picture, "label"> {
  const { name, sqlId, stages } = item;
  const isInPlan = page.queries.find(({ id }) => id === sqlId)?.nodes.some(({ step }) => step === name);
  if (isInPlan) return { to: "plan", show: () => select.plan({ sqlId, step: name }) };
  const stage = findStage(page.stages, stages[0]);
  return stage ? { to: "stage", show: () => select.stage(stage) } : { to: "timeline" };
}

/** Where a finding can be seen, the best place first. There is always one. */
export function picturesOf(finding: RunFinding, page: RunPage, select: Selection): Picture[] {
  const { rule, evidence, stages } = finding;
  const stage = findStage(page.stages, stages[0]);
  const query = page.queries.find(({ id }) => id === stage?.sqlId);
  const ofStage = stage
    ? [{ to: "stage", label: `Tasks of stage ${stageNumber(stage)}`, show: () => select.stage(stage) }]
    : [];
  const ofPlan = query
    ? [
        {
          to: "plan",
          label: `Plan of SQL ${query.id}`,
          show: () => select.plan({ sqlId: query.id, stageId: stage?.id }),
        },
      ]
    : [];
  // The stage of an RDD step may belong to a query whose plan does not show it.
  const isInPlan = stage && query?.nodes.some(({ stageIds, step }) => step && stageIds.includes(stage.id));
  const pictures = [
    ...WHOLE_RUN.flatMap(([rules, picture]) => (rules.test(rule) || rules.test(`${evidence.cause}`) ? [picture] : [])),
    ...(page.scaling && isRule(rule, "idle-executors") ? [{ to: "scaling", label: "Time and cost" }] : []),
    ...(isInPlan && OF_THE_PLAN.test(rule) ? [...ofPlan, ...ofStage] : [...ofStage, ...ofPlan]),
  ];
  const present = pictures.filter(({ to }) => to !== "tasks" || page.stages.length > 0);
  if (present.length > 0) return present;
  if (/setting/i.test(finding.title)) return [{ to: "settings", label: "Settings" }];
  const lost = isRule(rule, "failures") && page.executors.some(({ removedReason }) => removedReason);
  return [{ to: "timeline", label: "Timeline" }, ...(lost ? [{ to: "executors", label: "Executors" }] : [])];
}
