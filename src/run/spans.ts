import { appendTo } from "../base/collections.ts";
import type { Span } from "./model.ts";

export function lengthOf({ start, end }: Span): number {
  return Math.max(0, end - start);
}

export function clip(span: Span, bounds: Span): Span {
  return { start: Math.max(span.start, bounds.start), end: Math.min(span.end, bounds.end) };
}

/** The time that any of the spans covers, as spans in order that do not touch. */
export function union(spans: readonly Span[]): Span[] {
  const merged: Span[] = [];
  for (const { start, end } of spans.filter(lengthOf).sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}

export function totalLength(spans: readonly Span[]): number {
  return spans.reduce((sum, span) => sum + lengthOf(span), 0);
}

/** Divides spans, which are in order and apart, among owners. Of two owners that overlap, the earlier has the time. */
export function divide<Owner extends Span>(
  spans: readonly Span[],
  owners: readonly Owner[],
): { parts: Map<Owner, Span[]>; rest: Span[] } {
  const sorted = owners.filter(lengthOf).sort((a, b) => a.start - b.start);
  const parts = new Map<Owner, Span[]>();
  const rest: Span[] = [];
  let index = 0;
  for (const span of spans) {
    for (let start = span.start; start < span.end; ) {
      while ((sorted[index]?.end ?? Number.POSITIVE_INFINITY) <= start) index++;
      const owner = sorted[index];
      const isOwned = owner !== undefined && owner.start <= start;
      const end = Math.min(span.end, isOwned ? owner.end : (owner?.start ?? span.end));
      if (isOwned) appendTo(parts, owner, { start, end });
      else rest.push({ start, end });
      start = end;
    }
  }
  return { parts, rest };
}

/** Whether most of a span lies within another. */
export function isMostlyWithin(span: Span, other: Span): boolean {
  return lengthOf(clip(span, other)) > lengthOf(span) / 2;
}
