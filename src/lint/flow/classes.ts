import { remembering } from "../../base/remember.ts";
import { type NodeOf, nodesIn, type Parameter } from "../syntax/tree.ts";
import { type Invocation, NO_KEYWORDS } from "./graph.ts";
import { type Closure, isSpark, type Value } from "./model.ts";
import { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";

const namesCalledBy = remembering(
  ({ body }: NodeOf<"function">): Set<string> =>
    new Set(nodesIn(body).flatMap((node) => (node.kind === "call" || node.kind === "name" ? node.name : []))),
);

/** Defines classes, with what they inherit, and makes their instances. */
export class Classes {
  /** By its members, what a class needs to make an instance. */
  private readonly makers = new Map<Scope, { name: string; parameters: readonly Parameter[]; usesSpark: boolean }>();

  private readonly wrappers: Value[] = [];

  constructor(private readonly tracer: Tracer) {}

  define(node: NodeOf<"class">): Value {
    const { name, parameters, body, bases = [], constants } = node;
    const { tracer } = this;
    const { scope, module } = tracer.state;
    const companion = name && tracer.language === "scala" ? scope.variables.get(name)?.members : undefined;
    const members = companion ?? new Scope(scope, true);
    const self = tracer.graph.value("object", { members, length: constants });
    // Python looks in the first base first, and Scala in the last.
    for (const base of tracer.language === "python" ? bases.toReversed() : bases) {
      const inherited = tracer.variables.atDottedName(base);
      if (!inherited?.members || inherited.members === members) continue;
      this.copy(inherited.members, self, members);
      members.variables.set("super", inherited);
    }
    members.variables.set("this", self);
    if (name) tracer.variables.bind(name, self, true);
    if (parameters.length > 0 && /^(?:\w+ ){0,2}implicit /.test(tracer.textAt(node, 30))) this.wrappers.push(self);
    if (!companion || parameters.length > 0)
      this.makers.set(members, { name, parameters, usesSpark: module.usesSpark });
    tracer.within({ scope: members }, () => {
      for (const parameter of parameters) tracer.functions.bindParameter(parameter, undefined);
      tracer.statements(body);
    });
    if (module === tracer.root && members.variables.has("super"))
      tracer.functions.closures.push(...templatesOf(members));
    return self;
  }

  /** Undefined for a class that has nothing to do with Spark, whose instances may share its members. */
  instantiate({ members }: Value, invocation: Invocation): Value | undefined {
    const { tracer } = this;
    const maker = members && this.makers.get(members);
    const given = [...invocation.args, ...invocation.named.values()];
    const isRelated = maker?.usesSpark || members?.variables.has("super") || given.some(({ kind }) => isSpark(kind));
    if (!members || !maker || !isRelated) return undefined;
    const fields = new Scope(members.parent, true);
    const self = tracer.graph.value("object", { members: fields }, given);
    this.copy(members, self, fields);
    fields.variables.set("this", self);
    for (const [index, { target }] of maker.parameters.entries()) {
      const name = target.kind === "name" ? target.name : "";
      const value = invocation.named.get(name) ?? invocation.args[index];
      if (value && value.kind !== "unknown") fields.variables.set(name, value);
    }
    const initializer = fields.variables.get("__init__") ?? fields.variables.get(maker.name);
    if (initializer?.closures) tracer.functions.invoke(initializer, invocation);
    // The instance may go anywhere.
    for (const value of given) value.escapes = true;
    return self;
  }

  /** Calls a method that one of Scala's implicit classes adds to a DataFrame or an RDD. */
  extend(rows: Value, invocation: Invocation): Value | undefined {
    const { variables, functions } = this.tracer;
    // Looking for the name loads the objects that the file imports everything from.
    variables.lookUp(invocation.name);
    const wrapper = this.wrappers.findLast(({ members }) => members?.variables.get(invocation.name)?.closures);
    const { escapes } = rows;
    const instance = wrapper && this.instantiate(wrapper, { ...invocation, args: [rows], named: NO_KEYWORDS });
    rows.escapes = escapes;
    const method = instance?.members?.variables.get(invocation.name);
    return method && functions.invoke(method, invocation);
  }

  /** What `super` stands for in the method that is being traced. */
  inherited(): Value | undefined {
    const { graph, state } = this.tracer;
    const method = state.stack.findLast(({ scope }) => scope.isClass);
    const base = (method?.origin ?? method)?.scope.variables.get("super")?.members;
    const self = method?.scope.variables.get("this");
    if (!base || !self) return undefined;
    const members = new Scope(undefined, true);
    this.copy(base, self, members);
    return graph.value("object", { members });
  }

  /** Copies members, and makes the methods among them work on the fields of `self`. */
  private copy(from: Scope, self: Value, to: Scope): void {
    const views = new Map<Scope | undefined, Scope>();
    const rebound = (closure: Closure): Closure => {
      const { node, cell, module, receiver, scope, origin = closure } = closure;
      if (!scope.isClass) return closure;
      // A method sees the imports of its own file.
      const view = views.get(scope.parent) ?? new Scope(scope.parent, true, self.members?.variables);
      views.set(scope.parent, view);
      return { node, scope: view, cell, module, receiver: receiver && self, origin, traced: 0, work: 0 };
    };
    for (const [name, value] of from.variables) {
      const closures = value.closures?.map(rebound);
      to.variables.set(name, closures ? this.tracer.graph.value("function", { closures, variable: name }) : value);
    }
  }
}

/** The inherited methods that call a method of the class itself, as a job's `run` calls its `transform`. */
function templatesOf({ variables }: Scope): Closure[] {
  const methods = [...variables.values()].flatMap(({ closures = [] }) => closures);
  const own = methods.flatMap(({ origin, node }) => (origin ? [] : (node.name ?? [])));
  return methods.filter(
    ({ origin, node, module }) => origin && module.usesSpark && own.some((name) => namesCalledBy(node).has(name)),
  );
}
