import { type Node, type NodeOf, namesIn, nodesIn } from "../syntax/tree.ts";
import { invocationAt, type Where } from "./graph.ts";
import { type Arm, isData, isSpark, type Loop, type Value } from "./model.ts";
import type { Scope, Writes } from "./scope.ts";
import type { Tracer } from "./tracer.ts";

/** Traces branches, loops and the ways out of them. */
export class ControlFlow {
  constructor(private readonly tracer: Tracer) {}

  private test(node: Node | undefined): void {
    const { tracer } = this;
    if (node) tracer.graph.call(invocationAt(tracer.at(node), "if", [tracer.trace(node)]), "other", "inert");
  }

  branch(node: NodeOf<"branch">): Value {
    const { tracer } = this;
    this.test(node.test);
    const results: Value[] = [];
    const open: Writes[] = [];
    const isTry = !node.test && /^try\b/.test(tracer.textAt(node, 4));
    for (const body of node.arms) {
      // What a `try` attempts is under no condition.
      const isAttempt = isTry && body === node.arms[0];
      const arm: Arm = { isHandler: isTry && !isAttempt, isAttempt, exits: false };
      const arms = isAttempt ? tracer.state.arms : [...tracer.state.arms, arm];
      const writes = tracer.variables.journal.tentatively(() => {
        const result = tracer.within({ arms, arm }, () => tracer.trace(body));
        if (!arm.exits) results.push(result);
      });
      if (!arm.exits) open.push(writes);
    }
    const at = tracer.at(node);
    this.mergeWrites(at, open);
    // The arms of a statement give nothing: their last values are only what happened to come last.
    const isStatement = node.arms.some(
      (arm) =>
        (arm.kind === "block" && (tracer.language !== "scala" || arm.body.at(-1)?.kind === "assign")) ||
        arm.kind === "assign",
    );
    return isStatement ? tracer.graph.value("other") : tracer.graph.merge(at, results);
  }

  /** Gives each variable that an arm has set one value for all the arms. */
  private mergeWrites(at: Where, arms: readonly Writes[]): void {
    const { graph, variables } = this.tracer;
    const changed = new Map<Scope, Set<string>>();
    for (const writes of arms)
      for (const [scope, written] of writes)
        for (const name of written.keys()) changed.set(scope, (changed.get(scope) ?? new Set<string>()).add(name));
    for (const [scope, names] of changed) {
      for (const name of names) {
        const left = arms.map((writes) => writes.get(scope)?.get(name) ?? scope.variables.get(name));
        const value = graph.merge(
          at,
          left.filter((each) => each !== undefined),
        );
        value.variable ??= name;
        variables.journal.set(scope, name, value);
      }
    }
  }

  exit({ how, value }: NodeOf<"exit">): Value {
    const { tracer } = this;
    const { arms, arm, loops, returns, caller } = tracer.state;
    const result = value ? tracer.trace(value) : tracer.graph.constant(null);
    if (how === "return") returns.push(result);
    // A function's `return` leaves nothing that its caller stands in.
    const condition = arms.at(-1);
    const loop = loops.at(-1);
    if (arm) arm.exits = true;
    if (condition && !caller?.arms.includes(condition)) condition.exits = true;
    if (loop && (how === "break" || how === "return") && !caller?.loops.includes(loop)) loop.leftEarly = true;
    if (loop && how === "continue") loop.skips = true;
    return result;
  }

  /** Traces one round, which stands for all. */
  loop(over: Value | undefined, round: (item: Value, loop: Loop) => Value): Value {
    const { tracer } = this;
    const loop: Loop = { via: tracer.state.via, rounds: over?.length, over, leftEarly: false, isOver: false };
    const element = over?.element && isSpark(over.element) ? over.element : "unknown";
    const item = tracer.graph.value(element, { varies: [loop] }, over ? [over] : []);
    if (over?.items?.every(({ extent }) => extent === "small") && over.length) item.extent = "small";
    loop.item = item;
    if (isData(item)) item.escapes = true;
    const result = tracer.within({ loops: [...tracer.state.loops, loop] }, () => round(item, loop));
    loop.isOver = true;
    return result;
  }

  /** What a variable holds at the start of any round, given what it held before the first. */
  carry(at: Where, before: Value, loop: Loop): Value {
    const kind = isSpark(before.kind) || before.kind === "collection" ? before.kind : "unknown";
    const { result } = this.tracer.graph.call(invocationAt(at, "carry", [before]), kind, "step");
    before.escapes = true;
    result.variable = before.variable;
    result.isDynamic = before.isDynamic;
    result.carries = [...result.carries.filter(({ isOver }) => !isOver), loop];
    return result;
  }

  /** Traces a round in which each variable that the loop's body sets may hold what an earlier round left. */
  carrying(bodies: readonly Node[], at: Where, loop: Loop, round: () => Value): Value {
    const { language, state, variables } = this.tracer;
    const python = language === "python";
    const assigned = new Set<string>();
    for (const body of bodies)
      for (const node of nodesIn(body))
        if (node.kind === "assign" && (python || !node.declares))
          for (const name of namesIn(node.target)) assigned.add(name);
    const carried = [...assigned].flatMap((name) => {
      const [head = "", field] = name.split(".");
      const holder = field ? variables.lookUp(head)?.members : state.scope.holderOf(name);
      const before = holder?.variables.get(field ?? name);
      if (!holder || !before) return [];
      const value = this.carry(at, before, loop);
      const scope = python && !field ? state.scope : holder;
      variables.journal.set(scope, field ?? name, value);
      return [{ value, last: () => scope.variables.get(field ?? name) }];
    });
    const result = round();
    for (const { value, last } of carried) {
      value.next = last();
      if (value.next && value.uses.length > 0) value.next.escapes = true;
    }
    return result;
  }

  writtenLoop(node: NodeOf<"loop">): Value {
    const { tracer } = this;
    const { graph } = tracer;
    const at = tracer.at(node);
    const over = node.over && tracer.trace(node.over);
    if (over) graph.call(invocationAt(at, "for", [over]), "other", "opaque");
    const round = (item: Value): Value => {
      if (node.item) tracer.variables.assign(node.item, item, true);
      this.test(node.test);
      const last = tracer.trace(node.body);
      if (!node.yields) tracer.discard(node.body, last);
      return last;
    };
    // A `for` over Scala's Option, Try or Future runs once.
    const once =
      tracer.language === "scala" && over && over.kind !== "collection" && (node.yields || over.kind === "other");
    const each = once
      ? round(graph.value("unknown"))
      : this.loop(over, (item, loop) => {
          loop.end = node.end;
          return this.carrying([node.body], at, loop, () => round(item));
        });
    if (!node.yields) return graph.value("other");
    // A condition leaves a short list short, but says nothing of a long one.
    const isShort = (over?.length ?? 0) < 10;
    const made = invocationAt(at, "yield", over ? [each, over] : [each]);
    return Object.assign(graph.call(made, once ? "unknown" : "collection", "opaque").result, {
      element: each.kind,
      isFiltered: node.body.kind === "branch" && node.body.arms.length === 1,
      length: node.body.kind === "loop" || (node.body.kind === "branch" && !isShort) ? undefined : over?.length,
    });
  }
}
