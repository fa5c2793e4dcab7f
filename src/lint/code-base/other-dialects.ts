import { tokenize } from "../syntax/sql-tokens.ts";
import type { CodeFile } from "./module.ts";

/** What Spark SQL has no form of, among the words and signs of a file in upper case. */
const FOREIGN = new RegExp(
  [
    "; CREATE (?:UNIQUE |(?:NON)?CLUSTERED )?INDEX",
    "; (?:CREATE (?:SEQUENCE|EXTENSION|TRIGGER)|PRAGMA|ATTACH|COPY \\w+(?: \\. \\w+)? FROM|SET (?:NOCOUNT|ANSI_NULLS))",
    " (?:BIGSERIAL|AUTO_?INCREMENT|NVARCHAR|VARCHAR2|JSONB|PLPGSQL|DISTKEY|SORTKEY|ROWNUM|SAFE_CAST|SAFE_DIVIDE)",
    " (?:JOIN|,|IN|FROM) UNNEST \\(",
    // A table's name in double quotes.
    ' (?:FROM|JOIN) (?:\\w+ \\. "|" \\.)',
    " (?:WITH NO DATA|ON CONFLICT|SELECT DISTINCT ON \\(|SELECT TOP|LATERAL FLATTEN|CROSS APPLY|DECLARE @|: =|IS BEGIN)",
  ]
    .map((pattern) => `${pattern} `)
    .join("|"),
);
/** Spares the tokens of most files. */
const HINT =
  /index|sequence|extension|trigger|pragma|attach|copy|nocount|ansi_nulls|serial|increment|varchar|jsonb|plpgsql|(?:dist|sort)key|rownum|safe_|unnest|no\s+data|conflict|distinct\s+on|top|flatten|apply|declare|:=|"\.|\."/i;

/** Whether a file of SQL is written for another database, such as PostgreSQL, Trino or BigQuery. */
export function isOtherDialect({ cells: [cell], notebook }: CodeFile): boolean {
  if (notebook || cell?.language !== "sql" || !HINT.test(cell.text)) return false;
  const keys = tokenize(cell.text).flatMap(({ type, key, text }) => (type === "comment" ? [] : key || text.charAt(0)));
  return FOREIGN.test(`; ${keys.join(" ")} `);
}
