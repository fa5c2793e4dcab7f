import type { StageRef } from "../../report/analyze/profile-item.ts";

/** A plan, and the operators to mark in it. It opens on the costliest of those, or without any, of all. */
export interface PlanTarget {
  sqlId: number | undefined;
  /** Those that this stage ran. */
  stageId?: number | undefined;
  /** Those that the profile calls so. */
  step?: string;
}

/** Which stage and which plan the report shows. */
export interface Selection {
  stage(ref: StageRef): void;
  plan(target: PlanTarget): void;
}

/** "4", or "4.1" for a retry, as Spark writes it. */
export function stageNumber({ id, attempt }: StageRef): string {
  return attempt > 0 ? `${id}.${attempt}` : `${id}`;
}

export function findStage<Row extends StageRef>(stages: readonly Row[], ref: StageRef | undefined): Row | undefined {
  return stages.find(({ id, attempt }) => id === ref?.id && attempt === ref.attempt);
}

/** PySpark and AQE record a line of Spark's own as the call site, so the name of its query or job comes first. */
export function stageTitle({ name, description }: { name: string; description: string }): string {
  return description.replace(/\s+/g, " ") || name;
}
