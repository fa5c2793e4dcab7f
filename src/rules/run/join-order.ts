import { formatCount, formatPercent } from "../../base/format.ts";
import { ratio } from "../../run/numbers.ts";
import { chainAbove, isExchange, listAfter, type Operator, rowsOut, writerOf } from "../../run/operators.ts";
import { operatorHit, shuffleReadHit, shuffleWriteHit } from "../diagnosis/cost.ts";
import { byCause, defineRule } from "../diagnosis/run-rule.ts";
import { frameName, quotedColumns } from "../remedies/code.ts";

/** One core's pace at making a joined row and passing it on. */
const MS_PER_ROW = 0.0001;
const SELECTIVE = 0.2;

const isKeyedJoin = ({ node }: Operator): boolean => /(?:SortMerge|Hash)Join/.test(node.name);
const keysOf = ({ node }: Operator): string[] => listAfter(" ", node.text);

export const joinOrder = defineRule({
  id: "join-order",
  summary: "A join multiplies rows that a later join drops, or that an aggregate folds up again.",
  thresholds: { minGrowth: 5, minRows: 1_000_000 },
  check: (facts, { minGrowth, minRows }) =>
    byCause(
      facts.operators.filter(isKeyedJoin).flatMap((join) => {
        const rows = rowsOut(join);
        const rowsIn = Math.max(...join.children.map(rowsOut));
        if (rowsIn <= 0 || rows < Math.max(minRows, minGrowth * rowsIn)) return [];
        const above = chainAbove(join);
        const next = above.find(({ node }) => /Join|Aggregate/.test(node.name));
        if (!next || rowsOut(next) > SELECTIVE * rows) return [];
        const carriers = above.slice(0, above.indexOf(next)).filter(isExchange);
        const shuffles = carriers.flatMap((exchange) =>
          exchange.stages.map((stage) =>
            (stage === writerOf(exchange) ? shuffleWriteHit : shuffleReadHit)(facts, stage),
          ),
        );
        return [...operatorHit(facts, join, (rows - rowsIn) * MS_PER_ROW, 0.5), ...shuffles].map((hit) => ({
          ...hit,
          operator: join,
          rows,
          rowsIn,
          next,
        }));
      }),
      ({ next }) => String(isKeyedJoin(next)),
      (hits) => {
        const [{ operator, rows, rowsIn, next }] = hits;
        const left = frameName(operator.children[0], "left");
        const right = frameName(operator.children[1], "right");
        const keys = quotedColumns(keysOf(operator));
        const kept = formatPercent(ratio(rowsOut(next), rows));
        const filters = isKeyedJoin(next);
        return {
          title: "A join that multiplies rows",
          message: `In SQL ${operator.query.id}, a join on ${keys} turned ${formatCount(rowsIn)} rows into ${formatCount(rows)}, and the next ${filters ? "join kept" : "aggregate left"} ${kept} of them.`,
          fix: filters
            ? "Do the selective join first. If the key was meant to be unique, look for duplicates."
            : "Aggregate before the join, which keeps the result only for sums, counts, minima and maxima. If the key was meant to be unique, look for duplicates.",
          code: filters
            ? `${left}.join(selective, [${quotedColumns(keysOf(next))}]).join(${right}, [${keys}])`
            : `${left}.groupBy(${keys}).agg(...).join(${right}, [${keys}])`,
          changes: [],
          basis: "modelled",
          evidence: { rowsIn, rowsOut: rows, rowsKept: rowsOut(next) },
        };
      },
    ),
});
