import type { Loop } from "../flow/model.ts";
import { callsOf } from "../flow/select.ts";
import { PEEKS } from "../flow/spark-api.ts";
import { spotInLoop } from "../patterns/callers.ts";
import { repetitionOf } from "../patterns/loops.ts";
import { accessOf } from "../patterns/reads.ts";
import { defineLintRule } from "./rule.ts";

export const sequentialActions = defineLintRule({
  id: "sequential-actions",
  summary: "A loop runs independent jobs one after another.",
  charge: "all",
  thresholds: { minRounds: 3 },
  check(program, { minRounds }) {
    const reported = new Set<Loop>();
    return callsOf(program, "actions").flatMap((call) => {
      const { loop, rereads } = repetitionOf(call, minRounds) ?? {};
      if (!loop || rereads || reported.has(loop) || PEEKS.has(call.name)) return [];
      // Jobs that write to one place must not overlap.
      if (call.on?.kind === "writer" && !accessOf(call).path?.varies.includes(loop)) return [];
      reported.add(loop);
      return {
        call,
        at: spotInLoop(call, loop),
        severity: "info",
        message: `Each round's ${call.name} works on data of its own, yet waits for the round before. Small jobs leave executors idle.`,
        fix: "If one job does not fill the cluster, submit the rounds from a thread pool.",
      };
    });
  },
});
