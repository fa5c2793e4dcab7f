import { formatCount, formatList, truncate } from "../../base/format.ts";
import { costMs } from "../../profile/rates.ts";
import type { Operator } from "../../run/operators.ts";
import { listAfter, rowsOut } from "../../run/operators.ts";
import { operatorHit } from "../diagnosis/cost.ts";
import { byCause, defineRule, oneCause } from "../diagnosis/run-rule.ts";
import { elsewhere, stageName } from "../diagnosis/words.ts";
import { variableFor } from "../remedies/code.ts";

export const pythonUdf = defineRule({
  id: "python-udf",
  summary: "Rows are sent one by one through a Python UDF.",
  judgesStreams: true,
  thresholds: { minRows: 100_000 },
  check: (facts, { minRows }) =>
    byCause(
      facts.operators
        .filter((udf) => udf.node.name === "BatchEvalPython" && rowsOut(udf) >= minRows)
        .flatMap((udf) => operatorHit(facts, udf, costMs({ pythonRow: rowsOut(udf) }), 0.7)),
      oneCause,
      (hits) => {
        const [{ stage, operator }] = hits;
        const functions = truncate(formatList(listAfter(" ", operator.node.text), 2), 100);
        const callsOf = ({ node }: Operator): string => listAfter(" ", node.text).join();
        const runsTwice = hits.some(
          (hit) => hit.stage === stage && hit.operator !== operator && callsOf(hit.operator) === callsOf(operator),
        );
        return {
          title: "A row-by-row Python UDF",
          message: `In ${stageName(stage)}, ${formatCount(rowsOut(operator))} rows were pickled to Python and back for ${functions}.${elsewhere(hits)}`,
          fix: `Use built-in functions if they can say it, or else a pandas UDF. Both treat nulls and types differently, so compare results.${runsTwice ? " Spark ran it twice on these rows, as it does for a filter on its result: asNondeterministic() on the UDF prevents that." : ""}`,
          code: {
            python: `@F.pandas_udf(return_type)\ndef ${variableFor(/^\w+/.exec(functions)?.[0], "convert")}(values: pd.Series) -> pd.Series: ...`,
          },
          changes: [],
          basis: "modelled",
          evidence: { rows: rowsOut(operator), functions },
        };
      },
    ),
});
