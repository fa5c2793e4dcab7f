import type { Facts } from "../../run/facts.ts";
import { lengthOf } from "../../run/spans.ts";

/** Cores from this moment to the next step's. */
export type CoreStep = [timeMs: number, allocated: number, busy: number];

const MOST_STEPS = 1500;

/** Every change where they are few, and otherwise averages over equal stretches. The areas are exact either way. */
export function coreSteps({ timeline, run: { app }, coresPerTask }: Facts): CoreStep[] {
  const inside = timeline.times.filter((time) => time > app.start && time < app.end);
  const starts =
    inside.length <= MOST_STEPS
      ? [app.start, ...inside]
      : Array.from({ length: MOST_STEPS }, (_, step) => app.start + Math.floor((step * lengthOf(app)) / MOST_STEPS));
  const integrals = [timeline.integral((_, slots) => slots), timeline.integral(Math.min)];
  const steps = starts.map((start, step): CoreStep => {
    const end = starts[step + 1] ?? app.end;
    const [allocated = 0, busy = 0] = integrals.map(
      (area) => Math.round((100 * coresPerTask * area(start, end)) / Math.max(1, end - start)) / 100,
    );
    return [start - app.start, allocated, busy];
  });
  const [, allocated, busy] = steps.at(-1) as CoreStep;
  return [...steps, [lengthOf(app), allocated, busy]];
}
