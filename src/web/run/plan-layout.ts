import { hierarchy, tree } from "d3-hierarchy";
import type { GraphNode } from "../../report/page/plan-graph.ts";

export const BOX = { width: 224, height: 66 };
const GAP = { across: 18, down: 24, around: 16 };

interface PlanLayout {
  width: number;
  height: number;
  /** The top left corner of each node. */
  corners: { x: number; y: number }[];
  /** An SVG path from each node to the one that it feeds. */
  edges: { from: number; path: string }[];
}

/** A tidy tree with its root at the bottom: rows flow downwards, and a join's left side stays left. */
export function layOut(nodes: readonly GraphNode[]): PlanLayout {
  // An unseen root, since a plan may have several.
  const root = hierarchy<number | null>(null, (index) =>
    [...nodes.keys()].filter((each) => nodes[each]?.parent === index),
  );
  const placed = tree<number | null>()
    .nodeSize([BOX.width + GAP.across, BOX.height + GAP.down])
    .separation(() => 1)(root)
    .descendants()
    .slice(1);
  const left = Math.min(0, ...placed.map(({ x }) => x));
  const deepest = Math.max(0, ...placed.map(({ y }) => y));
  const corners: PlanLayout["corners"] = [];
  for (const { data, x, y } of placed)
    corners[data as number] = { x: GAP.around + x - left, y: GAP.around + deepest - y };
  const edges = nodes.flatMap(({ parent }, from) => {
    const start = corners[from];
    const end = corners[parent ?? -1];
    if (!start || !end) return [];
    const x1 = start.x + BOX.width / 2;
    const y1 = start.y + BOX.height;
    const x2 = end.x + BOX.width / 2;
    const y2 = end.y;
    return { from, path: `M${x1} ${y1}V${y2 - 14}H${x2}V${y2}m-4 -6l4 6l4 -6` };
  });
  return {
    width: Math.max(0, ...corners.map(({ x }) => x)) + BOX.width + GAP.around,
    height: Math.max(0, ...corners.map(({ y }) => y)) + BOX.height + GAP.around,
    corners,
    edges,
  };
}
