import { formatDuration, formatPercent } from "../../base/format.ts";
import type { Basis } from "../../profile/model.ts";
import { ratio, sumOf } from "../../run/numbers.ts";

/** A part of the run's wall time. */
export interface Timed {
  wallMs: number;
  basis: Basis;
}

/** It counts as an estimate when most of it is one. */
export function totalTime(parts: readonly Timed[]): Timed {
  const totalMs = sumOf(parts, ({ wallMs }) => wallMs);
  const estimatedMs = sumOf(parts, ({ basis, wallMs }) => (basis === "estimated" ? wallMs : 0));
  return { wallMs: Math.round(totalMs), basis: estimatedMs > totalMs / 2 ? "estimated" : "measured" };
}

/** With a "~" before an estimate. */
export function wallText({ wallMs, basis }: Timed): string {
  return `${basis === "estimated" ? "~" : ""}${formatDuration(wallMs)}`;
}

export function shareText({ wallMs }: Timed, runMs: number): string {
  return formatPercent(ratio(wallMs, runMs));
}
