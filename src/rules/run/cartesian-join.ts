import { formatCount, truncate } from "../../base/format.ts";
import { costMs } from "../../profile/rates.ts";
import { pairsTestedBy } from "../../run/joins.ts";
import { type Operator, rowsOut, withoutIds } from "../../run/operators.ts";
import { operatorHit, shareHit } from "../diagnosis/cost.ts";
import { byCause, defineRule, oneCause } from "../diagnosis/run-rule.ts";
import { elsewhere, stageName } from "../diagnosis/words.ts";
import { dataFrameCode, frameName } from "../remedies/code.ts";

/** Joining a few constants to every row is what a cross join is for. */
const FEWEST_ROWS = 10;

export const cartesianJoin = defineRule({
  id: "cartesian-join",
  summary: "A join has no key to match on, so every row meets every other.",
  judgesStreams: true,
  thresholds: { minPairs: 10_000_000 },
  check(facts, { minPairs }) {
    const inPlans = facts.operators
      .filter(({ node }) => /^(?:CartesianProduct|BroadcastNestedLoopJoin)/.test(node.name))
      .flatMap((join) =>
        operatorHit(facts, join, costMs({ testedPair: pairsOf(join) }), 0.9).map((hit) => ({
          ...hit,
          pairs: pairsOf(join),
        })),
      )
      .filter(({ pairs }) => pairs >= minPairs);
    const inRdds = facts.run.stages
      .filter(({ query, rdds }) => !query && rdds.some(({ name }) => name === "CartesianRDD"))
      .map((stage) => shareHit(facts, stage, 0.5));
    return [
      ...byCause(inPlans, oneCause, (hits) => {
        const [{ stage, operator, pairs }] = hits;
        const condition = /\(.*\)/.exec(withoutIds(operator.node.text))?.[0];
        const left = frameName(operator.children[0], "left");
        const right = frameName(operator.children[1], "right");
        return {
          title: "A join without a key",
          message: `In ${stageName(stage)}, a join tried about ${formatCount(pairs)} pairs of rows and kept ${formatCount(rowsOut(operator))}${condition ? `, on ${truncate(condition, 100)}` : ""}.${elsewhere(hits)}`,
          fix: condition
            ? "Add an equality that the condition implies: for a range, a bin that both sides share. A self-join can often be a window."
            : "If the cross join is not meant, give it a key. If it is, nest the small side in an array, use a window, or drop the step.",
          ...(condition && {
            code: dataFrameCode(
              ({ list, end }) => `${left}.join(${right}, ${list('"bin"')}).where(condition)${end}`,
              `JOIN ${right} ON ${left}.bin = ${right}.bin AND condition`,
            ),
          }),
          changes: [],
          basis: "modelled",
          evidence: { pairs, rowsOut: rowsOut(operator) },
        };
      }),
      ...byCause(inRdds, oneCause, (hits) => ({
        title: "A Cartesian product of RDDs",
        message: `In ${stageName(hits[0].stage)}, cartesian() paired every row with every other.${elsewhere(hits)}`,
        fix: "Join on a key if the pairs are filtered afterwards, or broadcast the smaller side.",
        changes: [],
        basis: "modelled",
        evidence: { tasks: hits[0].stage.plannedTasks },
      })),
    ];
  },
});

function pairsOf(join: Operator): number {
  return join.children.some((side) => rowsOut(side) < FEWEST_ROWS) ? 0 : pairsTestedBy(join);
}
