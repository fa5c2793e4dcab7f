import { sumOver } from "../../cluster/cluster.ts";
import type { PackedNodes } from "../../cluster/pack.ts";

/** The nodes when only `started` executors run, of those that there is room for. They are spread as evenly as can be. */
export function withOnly(started: number, full: readonly PackedNodes[]): PackedNodes[] {
  const upTo = (most: number): number => sumOver(full, ({ executors }) => Math.min(executors, most));
  let level = 0;
  let high = Math.max(0, ...full.map(({ executors }) => executors));
  while (level < high) {
    const middle = Math.ceil((level + high) / 2);
    if (upTo(middle) <= started) level = middle;
    else high = middle - 1;
  }
  let left = started - upTo(level);
  return full.flatMap((kind) => {
    const more = kind.executors > level ? Math.min(left, kind.count) : 0;
    left -= more;
    return [
      { ...kind, count: more, executors: level + 1 },
      { ...kind, count: kind.count - more, executors: Math.min(kind.executors, level) },
    ].filter(({ count }) => count > 0);
  });
}
