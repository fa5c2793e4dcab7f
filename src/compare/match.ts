import type { Facts } from "../run/facts.ts";
import type { Query, Stage } from "../run/model.ts";
import { isScan, type Operator, withoutIds } from "../run/operators.ts";
import { tableOf } from "../run/tables.ts";
import { type Pair, pairUp } from "./pair-up.ts";

/** Every attempt of one stage. */
export interface StageGroup {
  first: Stage;
  attempts: Stage[];
  operators: Operator[];
}

export interface QueryGroup {
  query: Query;
  operators: Operator[];
}

/** Dates, ids, partition counts and line numbers change from run to run of one job. */
export function withoutNumbers(text: string): string {
  return text.replace(/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\d+/gi, "0");
}

const planText = (operators: readonly Operator[]): string =>
  operators
    .map(({ node }) => withoutIds(node.text).replace(/(partitioning\(.*), \d+\)/, "$1)"))
    .sort()
    .join("\n");

const operatorNames = (operators: readonly Operator[]): string =>
  operators
    .map(({ node }) => withoutNumbers(node.name))
    .sort()
    .join();

export function tablesOf(operators: readonly Operator[]): string[] {
  return [...new Set(operators.filter(isScan).flatMap((scan) => tableOf(scan) ?? []))].sort();
}

export function matchQueries(before: Facts, after: Facts): Pair<QueryGroup>[] {
  const tables = ({ operators }: QueryGroup): string => withoutNumbers(tablesOf(operators).join());
  return pairUp(queriesOf(before), queriesOf(after), [
    ({ query, operators }) => `${query.description}\n${planText(operators)}`,
    ({ operators }) => planText(operators) || undefined,
    ({ query, operators }) => withoutNumbers(`${query.description}\n${planText(operators)}`),
    ({ operators }) => withoutNumbers(planText(operators)) || undefined,
    // From here on the plan itself has changed, as when a join became a broadcast.
    (group) => `${group.query.description}\n${tables(group)}`,
    (group) => (tables(group) ? `${group.operators.at(-1)?.node.name} ${tables(group)}` : undefined),
  ]);
}

/** Stages of a query pair only with those of the query that it was paired with. */
export function matchStages(before: Facts, after: Facts, queries: readonly Pair<QueryGroup>[]): Pair<StageGroup>[] {
  const pairOf = new Map<Query | undefined, number>();
  for (const [index, pair] of queries.entries()) {
    for (const group of [pair.before, pair.after]) if (group) pairOf.set(group.query, index);
  }
  const within =
    (describe: (group: StageGroup) => string | undefined) =>
    (group: StageGroup): string | undefined => {
      const description = describe(group);
      return description ? `${pairOf.get(group.first.query)} ${description}` : undefined;
    };
  const lineage = ({ first }: StageGroup): string =>
    first.query ? "" : first.rdds.map(({ operation, callSite }) => `${operation} ${callSite}`).join();
  const exact = (group: StageGroup): string => `${group.first.name}\n${lineage(group)}\n${planText(group.operators)}`;
  return pairUp(stagesOf(before), stagesOf(after), [
    within(exact),
    within(({ operators }) => planText(operators)),
    within((group) => withoutNumbers(exact(group))),
    within(({ operators }) => withoutNumbers(tablesOf(operators).join())),
    within(({ operators }) => operatorNames(operators)),
    within(({ first }) => (first.query ? undefined : first.name)),
  ]);
}

function queriesOf({ operators }: Facts): QueryGroup[] {
  const groups = new Map<Query, QueryGroup>();
  for (const operator of operators) {
    const { query } = operator;
    if (!groups.has(query)) groups.set(query, { query, operators: [] });
    groups.get(query)?.operators.push(operator);
  }
  return [...groups.values()];
}

function stagesOf(facts: Facts): StageGroup[] {
  const groups = new Map<number, StageGroup>();
  for (const stage of facts.run.stages) {
    if (!groups.has(stage.id))
      groups.set(stage.id, { first: stage, attempts: [], operators: facts.operatorsOf(stage) });
    groups.get(stage.id)?.attempts.push(stage);
  }
  return [...groups.values()];
}
