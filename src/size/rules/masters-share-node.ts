import { formatCount } from "../../base/format.ts";
import { masterTitle } from "../../cluster/words.ts";
import type { SizingRule } from "./rule.ts";

export const mastersShareNode: SizingRule = {
  id: "masters-share-node",
  summary: "The executors all fit only if the application masters land on different nodes.",
  check({ granted: { fit }, running, problem: { cluster } }) {
    if (fit.executorsIfMastersShare >= Math.min(running, fit.executors)) return undefined;
    return {
      severity: "info",
      message: `This is a tight fit: if ${masterTitle(cluster)}s land on the same node, an application may get ${formatCount(fit.executorsIfMastersShare)} executors and not ${formatCount(running)}. It still runs.`,
    };
  },
};
