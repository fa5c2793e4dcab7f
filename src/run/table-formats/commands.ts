import { appendTo } from "../../base/collections.ts";
import { remembering } from "../../base/remember.ts";
import type { Facts } from "../facts.ts";
import type { Query, Run, Stage } from "../model.ts";
import { largestBy } from "../numbers.ts";
import { type Operator, rowsOut } from "../operators.ts";
import { operatorsOf } from "../plan.ts";
import { targetOf } from "../tables.ts";
import { deltaFolderOf, type FormatTable, formatTable, scannedTable } from "./scans.ts";

export type Verb = "MERGE INTO" | "UPDATE" | "DELETE FROM" | "OPTIMIZE" | "VACUUM" | "Write" | "Compact" | "Maintain";

/** One statement on a Delta or Iceberg table, with all the SQL executions that it started. */
export interface TableCommand {
  verb: Verb;
  table: FormatTable;
  query: Query;
  stages: Stage[];
  operators: Operator[];
}

const DELTA_COMMANDS: [RegExp, Verb][] = [
  [/^Execute MergeIntoCommand/, "MERGE INTO"],
  [/^Execute UpdateCommand/, "UPDATE"],
  [/^Execute DeleteCommand/, "DELETE FROM"],
  [/^Execute (?:Optimize|DeltaReorg)TableCommand/, "OPTIMIZE"],
  [/^Execute VacuumTableCommand/, "VACUUM"],
];
const DELTA_WRITE =
  /^(?:Execute SaveIntoDataSource|AppendDataExecV1|OverwriteByExpressionExecV1|Atomic\w+AsSelect|Execute WriteIntoDelta).*\bDelta(?:DataSource|Catalog|TableV2|Log)/s;

function deltaVerbOf({ plan }: Query): Verb | undefined {
  return (
    plan &&
    (DELTA_COMMANDS.find(([name]) => name.test(plan.name))?.[1] ?? (DELTA_WRITE.test(plan.text) ? "Write" : undefined))
  );
}

/** The execution that each is a part of. Before Spark 3.4 no log says, so Delta's are known by running within their command. */
export const rootsOf = remembering(({ queries }: Run): Map<number, Query> => {
  const byId = new Map(queries.map((query) => [query.id, query]));
  const isNested = queries.some(({ rootId }) => rootId !== undefined);
  const roots = new Map<number, Query>();
  let command: Query | undefined;
  for (const query of queries) {
    const isCommand = !isNested && deltaVerbOf(query) !== undefined;
    const around = command && query.start >= command.start && query.end <= command.end ? command : undefined;
    // A write may start another, but any other command inside one runs beside it.
    const outer = isCommand && deltaVerbOf(query) !== "Write" ? undefined : around;
    if (isCommand && !outer) command = query;
    roots.set(query.id, byId.get(query.rootId ?? Number.NaN) ?? outer ?? query);
  }
  return roots;
});

/** By their outermost execution, or in a stream's batch by their own. */
export const tableCommandsOf = remembering((facts: Facts): Map<Query, TableCommand> => {
  const { run } = facts;
  const roots = rootsOf(run);
  const members = new Map<Query | undefined, Query[]>();
  for (const query of run.queries) appendTo(members, roots.get(query.id), query);
  const operatorsById = new Map<number, Operator[]>();
  for (const operator of facts.operators) appendTo(operatorsById, operator.query.id, operator);
  const commands = new Map<Query, TableCommand>();
  for (const [root, all] of members) {
    for (const query of root?.batch ? all : all.filter((each) => each === root)) {
      const own = root?.batch ? all.filter(({ start, end }) => start >= query.start && end <= query.end) : all;
      const operators = own.flatMap(({ id }) => operatorsById.get(id) ?? []);
      const parts = { query, operators, stages: own.flatMap(({ stages }) => stages) };
      const command = deltaCommand(parts) ?? icebergCommand(parts);
      if (command) commands.set(query, { ...parts, ...command });
    }
  }
  return commands;
});

const commandsByStage = remembering((facts: Facts): Map<Stage, TableCommand> => {
  const commands = [...tableCommandsOf(facts).values()];
  return new Map(commands.flatMap((command) => command.stages.map((stage) => [stage, command] as const)));
});

export function commandOfStage(facts: Facts, stage: Stage): TableCommand | undefined {
  return commandsByStage(facts).get(stage);
}

type Parts = Omit<TableCommand, "verb" | "table">;
type Named = Pick<TableCommand, "verb" | "table">;

function deltaCommand({ query, operators, stages }: Parts): Named | undefined {
  const verb = deltaVerbOf(query);
  if (!verb || !query.plan) return undefined;
  const { name, text } = query.plan;
  if (verb === "Write") {
    const table = /Catalog@\w+, ([^\s,)]+)|Some\(([\w.]+)\),None/.exec(text)?.slice(1).find(Boolean);
    const path = /\bpath=([^,\])]+)|SparkSession@\w+,([^,]+)/.exec(text)?.slice(1).find(Boolean);
    return { verb, table: formatTable("Delta", table, path) };
  }
  // The command reads its target through a list of files that it has chosen, and any other table through its log.
  const target = operators.find(({ node }) => /TahoeBatchFileIndex/.test(node.metadata.Location ?? node.text));
  const named = /^Execute \w+ `?([\w.`]+)(?![^\s,])/.exec(text.startsWith(name) ? text : "")?.[1];
  const folder = stages.map(deltaFolderOf).findLast(Boolean);
  return { verb, table: (target && scannedTable(target)) ?? formatTable("Delta", folder ? undefined : named, folder) };
}

function icebergCommand({ query, operators }: Parts): Named | undefined {
  const top = [...operatorsOf(query.plan)].find(({ name }) => !/^Adaptive|QueryStage$/.test(name));
  if (!top) return undefined;
  const write = operators.find(({ node }) => /IcebergWrite|iceberg\.spark/.test(node.text));
  const scan = largestBy(
    operators.filter((each) => scannedTable(each)?.format === "Iceberg" && /\b_file#/.test(each.node.text)),
    rowsOut,
  );
  const table = formatTable("Iceberg", (write && targetOf(write).table) ?? (scan && scannedTable(scan)?.name));
  if (/^Call/.test(top.name) && /Procedure/.test(top.text))
    return { verb: /RewriteDataFiles|RewritePositionDelete/.test(top.text) ? "Compact" : "Maintain", table };
  if (!write || !/^(?:ReplaceData|WriteDelta)/.test(top.name)) return undefined;
  if (operators.some(({ node }) => node.name.startsWith("MergeRows"))) return { verb: "MERGE INTO", table };
  // Nothing names the statement. A DELETE keeps the rows that do not match, or writes only their positions.
  const isDelete =
    top.name === "WriteDelta"
      ? operators.some(({ node }) => /\b1 AS __row_operation/.test(node.text)) &&
        !operators.some(({ node }) => node.name === "Expand")
      : operators.some(
          ({ node, children }) => /^Filter NOT .* <=> true\)$/s.test(node.text) && children.some(scannedTable),
        );
  return { verb: isDelete ? "DELETE FROM" : "UPDATE", table };
}

export function commandName({ verb, table }: Named): string {
  return `${verb} ${table.name ?? `a${table.format === "Iceberg" ? "n" : ""} ${table.format} table`}`;
}
