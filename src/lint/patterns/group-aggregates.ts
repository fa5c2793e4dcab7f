import { names, type Value } from "../flow/model.ts";
import { childrenOf, type Node, type NodeOf, nodesIn, soleResult } from "../syntax/tree.ts";

const AGGREGATES = names(
  "sum fsum len size length count max min maxBy minBy mean fmean average product reduce reduceLeft",
);
/** They hand the values on one by one, to be aggregated after. */
const CONDUITS = names(
  "list tuple toList toSeq toArray iterator map filter asScala stream spliterator newArrayList mapToInt mapToLong mapToDouble",
);

/** How a function gets a group: its values alone, a pair of key and values, or the two as separate arguments. */
export type GroupForm = "values" | "pair" | "arguments";

/** Whether a function uses a group's values only to add them up, count them or pick an extreme. */
export function onlyAggregates(given: Value | undefined, shape: GroupForm): boolean {
  const definition = given?.closures?.[0]?.node;
  if (!definition) {
    const name = given?.path?.replace(/^.*\./, "") ?? given?.call?.name ?? given?.variable ?? "";
    return shape === "values" && AGGREGATES.has(name);
  }
  const targets = definition.parameters.map(({ target }) => target);
  const [first] = targets;
  const apart = first?.kind === "list" ? first.items : targets.length > 1 ? targets : undefined;
  const values = new Set([nameIn(shape === "values" ? first : apart?.[1])]);
  const pair = shape === "values" || apart ? undefined : nameIn(first);
  return new GroupUse(values, pair, definition).isOnlyAggregated();
}

function nameIn(node: Node | undefined): string | undefined {
  return node?.kind === "typed" ? nameIn(node.value) : node?.kind === "name" ? node.name : undefined;
}

class GroupUse {
  private aggregations = 0;

  constructor(
    private readonly values: Set<string | undefined>,
    private readonly pair: string | undefined,
    private readonly definition: NodeOf<"function">,
  ) {}

  isOnlyAggregated(): boolean {
    return this.isHarmless(this.definition.body) && this.aggregations > 0;
  }

  private isHarmless(node: Node): boolean {
    if (this.partOfPair(node) === 0) return true;
    if (node.kind === "assign" && node.value) {
      const isPair = this.pair !== undefined && nameIn(node.value) === this.pair && node.target.kind === "list";
      const alias =
        isPair && node.target.kind === "list" ? node.target.items[1] : this.isValues(node.value) && node.target;
      if (alias) this.values.add(nameIn(alias));
      if (alias) return nameIn(alias) !== undefined;
    }
    const subjects = node.kind === "call" && AGGREGATES.has(node.name) ? childrenOf(node) : [];
    if (subjects.some((subject) => this.isValues(subject)) || (node.kind === "loop" && this.isRunningTotal(node))) {
      this.aggregations++;
      return true;
    }
    if (this.isValues(node) || (node.kind === "name" && node.name === this.pair)) return false;
    return childrenOf(node).every((child) => this.isHarmless(child));
  }

  private partOfPair(node: Node): number | undefined {
    if (node.kind !== "call" || this.pair === undefined || nameIn(node.target) !== this.pair) return undefined;
    const index = node.args[0]?.value;
    return node.name === "[]" && index?.kind === "constant" ? Number(index.value) : ["_1", "_2"].indexOf(node.name);
  }

  private isValues(node: Node | undefined): boolean {
    if (!node) return false;
    if (node.kind === "name") return this.values.has(node.name);
    if (node.kind === "block") return this.isValues(soleResult(node));
    if (node.kind === "loop") return node.yields === true && this.isValues(node.over);
    if (node.kind !== "call") return false;
    return (
      this.partOfPair(node) === 1 || (CONDUITS.has(node.name) && childrenOf(node).some((each) => this.isValues(each)))
    );
  }

  /** A loop over the values that changes nothing but numbers declared before it. */
  private isRunningTotal({ over, test, body, yields }: NodeOf<"loop">): boolean {
    const source = test?.kind === "call" && test.name === "hasNext" ? test.target : over;
    if (yields || !this.isValues(source)) return false;
    const numbers = nodesIn(this.definition.body).flatMap((node) =>
      node.kind === "assign" && node.value?.kind === "constant" && typeof node.value.value === "number"
        ? [nameIn(node.target)]
        : [],
    );
    const statements = body.kind === "block" ? body.body : [body];
    return statements.every(
      (node) =>
        node.kind === "assign" &&
        numbers.includes(nameIn(node.target)) &&
        node.value?.kind === "call" &&
        /^(?:\+|max|min)$/.test(node.value.name),
    );
  }
}
