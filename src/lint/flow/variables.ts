import type { Node, NodeOf } from "../syntax/tree.ts";
import { nameExtent } from "./extent.ts";
import { invocationAt } from "./graph.ts";
import { isData, isSpark, type Kind, type Value } from "./model.ts";
import { Journal } from "./scope.ts";
import { kindAtPath, kindByCustom, kindOfUnbound, readType } from "./spark-names.ts";
import type { Tracer } from "./tracer.ts";

/** Reads and sets names, and applies their declared types. */
export class Variables {
  readonly journal = new Journal();

  constructor(private readonly tracer: Tracer) {}

  lookUp(name: string): Value | undefined {
    const { state, language, facts, graph } = this.tracer;
    const bound = state.scope.get(name, language === "python");
    if (bound) return bound;
    const kind = facts.usesSpark ? kindOfUnbound(name) : undefined;
    return kind ? graph.value(kind, { path: name }) : name === "org" ? this.symbol(name) : undefined;
  }

  /** What a name such as `jobs.Base` stands for, if it is the project's own. */
  atDottedName(name: string): Value | undefined {
    const [head = "", ...rest] = name.split(".");
    const member = (owner: Value | undefined, part: string): Value | undefined =>
      owner?.path ? this.symbol(`${owner.path}.${part}`) : owner?.members?.variables.get(part);
    return rest.reduce(member, this.lookUp(head));
  }

  symbol(path: string): Value {
    const { graph, imports } = this.tracer;
    const kind = kindAtPath(path);
    return (kind ? undefined : imports.valueAt(path)) ?? graph.value(kind ?? "symbol", { path });
  }

  read(node: NodeOf<"name">): Value {
    const { tracer } = this;
    const { name } = node;
    const value = this.lookUp(name);
    // Scala calls a method of no parameters by naming it.
    if (
      tracer.language === "scala" &&
      value?.closures?.some(({ node: { name, parameters } }) => name && parameters.length === 0)
    )
      return tracer.dispatcher.function(value, invocationAt(tracer.at(node), name, []));
    const known = name === "super" ? tracer.classes.inherited() : value;
    if (known) return known;
    const outside = tracer.graph.value(this.customaryKind(name) ?? "unknown", { escapes: true, variable: name });
    tracer.state.scope.top.variables.set(name, outside);
    return outside;
  }

  /** What a name that comes from outside stands for, by the custom of Spark's programs. */
  customaryKind(name: string): Kind | undefined {
    const custom = kindByCustom(name);
    return custom === "session" || this.tracer.facts.usesSpark ? custom : undefined;
  }

  /** A declared type tells what a value is, where nothing else has. */
  typed(value: Value | undefined, type: string | undefined): Value {
    if (value && type === undefined) return value;
    const known = value && value.constant !== null ? value : this.tracer.graph.value("unknown");
    if (type === undefined) return known;
    const declared = readType(type, (name) => this.kindOfClass(name));
    const isVague =
      known.kind === "unknown" ||
      (known.kind === "other" && isSpark(declared.kind)) ||
      (known.kind === "collection" && declared.kind === "collection" && !known.element);
    if (!isVague) return known;
    // A field or a parameter of one of the project's classes has that class's methods.
    const members = declared.kind === "other" ? this.lookUp(type.replace(/\W.*/s, ""))?.members : undefined;
    return Object.assign(known, declared, members && { kind: "object", members });
  }

  private kindOfClass(name: string): Kind {
    const [head = "", ...rest] = name.split(".");
    const found = this.lookUp(head);
    if (found?.path === undefined) return "other";
    if (found.kind !== "symbol") return rest.length > 0 ? "other" : found.kind;
    // A project's own alias for a DataFrame may stand for Spark's.
    if (/Spark\w*(?:Frame|DF)/i.test(name)) return "unknown";
    return kindAtPath([found.path, ...rest].join(".")) ?? "other";
  }

  bind(name: string, value: Value, declares: boolean): Value {
    const { state, facts } = this.tracer;
    const holder = (declares ? undefined : state.scope.holderOf(name)) ?? state.scope;
    if (value.kind === "unknown" && kindByCustom(name) === "session" && facts.usesSpark) value.kind = "session";
    if (isData(value)) nameExtent(value, name);
    if (holder.isClass && !declares) value.escapes = true;
    value.variable ??= name.replace(/^WITH /, "");
    this.journal.set(holder, name, value);
    return value;
  }

  assign(target: Node, value: Value, declares: boolean): Value {
    const { tracer } = this;
    if (target.kind === "name") return this.bind(target.name, value, declares);
    if (target.kind === "typed") return this.assign(target.value, this.typed(value, target.type), declares);
    if (target.kind === "list" || target.kind === "unknown") {
      const targets = target.kind === "list" ? target.items : target.children;
      const items = target.kind === "list" && value.items?.length === targets.length ? value.items : [];
      for (const [index, each] of targets.entries())
        this.assign(each, items[index] ?? tracer.graph.value("unknown", undefined, [value]), declares);
    } else if (target.kind === "call" && target.target) {
      const on = tracer.trace(target.target);
      if (on.members && target.bare) tracer.within({ scope: on.members }, () => this.bind(target.name, value, true));
      else tracer.dispatcher.local(invocationAt(tracer.at(target), "[]=", [value], on));
    }
    value.escapes = true;
    return value;
  }
}
