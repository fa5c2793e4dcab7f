import { assumedMaximum } from "./assumed-maximum.ts";
import { guideCount } from "./guide-count.ts";
import { littleTaskMemory } from "./little-task-memory.ts";
import { mastersShareNode } from "./masters-share-node.ts";
import type { SizingRule } from "./rule.ts";
import { secretLeftOut } from "./secret-left-out.ts";
import { slowNodes } from "./slow-nodes.ts";
import { strandedResources } from "./stranded-resources.ts";
import { wideExecutors } from "./wide-executors.ts";

/** Findings of one severity come in this order. */
export const SIZING_RULES: readonly SizingRule[] = [
  guideCount,
  assumedMaximum,
  mastersShareNode,
  littleTaskMemory,
  strandedResources,
  wideExecutors,
  slowNodes,
  secretLeftOut,
];
