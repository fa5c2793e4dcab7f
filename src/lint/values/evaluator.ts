import type { ParsedCell } from "../code-base/module.ts";
import { type Cell, fileLineAt } from "../source/cell.ts";
import { type Node, type NodeOf, nodesIn } from "../syntax/tree.ts";
import { Calls } from "./calls.ts";
import { forgetArguments } from "./collections.ts";
import { Control } from "./control.ts";
import { Journal } from "./journal.ts";
import {
  constantAt,
  entriesOf,
  itemsOf,
  type Known,
  type OutsideCall,
  type Store,
  textAt,
  unknownAt,
  writtenAs,
} from "./model.ts";

/** Sees each call that leaves the file, and gives its result if it models it. */
export type Library = (call: OutsideCall, journal: Journal) => Known | undefined;

interface State {
  cell: Cell;
  scope: Store;
  within: readonly Known[];
}

const isDefinition = (node: Node): boolean => node.kind === "import" || node.kind === "function";

/** Works out the values of a file's constants, and shows a library the calls that it gets. No code is run. */
export function evaluateCells(cells: readonly ParsedCell[], library: Library): void {
  const [first] = cells;
  if (!first) return;
  const evaluator = new Evaluator(first.cell, library);
  const { calls, control } = evaluator;
  for (const { cell, body } of cells) {
    // Definitions below a `raise` or an exit are still wanted.
    for (const node of body) {
      evaluator.inState({ cell }, () => evaluator.statement(node));
      control.exit = undefined;
    }
  }
  // A function that another one calls is better seen from there, with its arguments.
  const nodes = cells.flatMap(({ body }) => body.flatMap(nodesIn));
  const called = new Set(nodes.flatMap((node) => (node.kind === "call" ? node.name : [])));
  const seen = new Set<Node>();
  for (const isLastTurn of [false, true]) {
    for (const { node, wasCalled } of calls.closures) if (wasCalled) seen.add(node);
    for (const closure of calls.closures) {
      if (closure.wasCalled || seen.has(closure.node) || (!isLastTurn && called.has(closure.node.name ?? ""))) continue;
      seen.add(closure.node);
      control.aside(() => calls.enter(closure));
    }
  }
}

export class Evaluator {
  readonly journal = new Journal();
  readonly control: Control = new Control(this);
  readonly calls: Calls = new Calls(this);
  /** Changed only by `inState`. */
  state: Readonly<State>;

  constructor(
    cell: Cell,
    readonly library: Library,
  ) {
    const scope = this.journal.store("scope", undefined, [["__name__", textAt(1, "__main__")]]);
    this.state = { cell, scope, within: [] };
  }

  inState<Result>(change: Partial<State>, work: () => Result): Result {
    const outer = this.state;
    this.state = { ...outer, ...change };
    const result = work();
    this.state = outer;
    return result;
  }

  lineOf({ start }: { start: number }): number {
    return fileLineAt(this.state.cell, start);
  }

  /** The first characters of a node, for what the shared syntax does not tell apart. */
  written({ start }: { start: number }, length: number): string {
    return this.state.cell.text.slice(start, start + length);
  }

  private holderOf(name: string): Store | undefined {
    const { scope, cell } = this.state;
    for (let store: Store | undefined = scope; store; store = store.parent) {
      const isHidden = cell.language === "python" && store.role === "class" && store !== scope;
      if (!isHidden && store.entries.has(name)) return store;
    }
    return undefined;
  }

  lookUp(name: string): Known | undefined {
    return this.holderOf(name)?.entries.get(name);
  }

  statement(node: Node): Known {
    const value = this.evaluate(node);
    if (node.kind === "call" && value.kind === "unknown" && value.made) forgetArguments(value.made, this.journal);
    return value;
  }

  evaluate(node: Node): Known {
    const { journal, control, calls } = this;
    const line = this.lineOf(node);
    journal.spend();
    switch (node.kind) {
      case "name": {
        const value = this.lookUp(node.name) ?? unknownAt(line, node.name);
        const isCall = this.state.cell.language === "scala" && value.kind === "function" && value.closure.node.name;
        return isCall && value.closure.node.parameters.length === 0
          ? calls.invoke(value, { args: [], named: new Map(), line })
          : value;
      }
      case "constant":
        return constantAt(line, node.value);
      case "text":
        return this.text(node);
      case "call":
        return calls.call(node);
      case "list":
        return this.collection(node);
      case "typed":
        return this.evaluate(node.value);
      case "assign":
        return this.assign(node.target, node.value ? this.evaluate(node.value) : unknownAt(line), node.declares);
      case "branch":
        return control.branch(node);
      case "loop":
        return control.loop(node);
      case "block":
        return this.block(node);
      case "exit": {
        const value = node.value ? this.evaluate(node.value) : constantAt(line, null);
        control.exit = node.how;
        return value;
      }
      case "function":
        return calls.define(node);
      case "class":
        return this.defineClass(node);
      case "import":
        journal.set(this.state.scope, node.name, unknownAt(line, node.path));
        return unknownAt(line);
      default:
        for (const child of node.kind === "unknown" ? node.children : []) this.evaluate(child);
        return unknownAt(line);
    }
  }

  assign(target: Node, value: Known, declares: boolean): Known {
    const { journal } = this;
    const line = this.lineOf(target);
    if (target.kind === "name") {
      // The variable says more to a reader than the function that filled it.
      const isNameless = value.kind === "unknown" && (!value.made || /^(?:get\w*|unknown)$/.test(value.name));
      const holder = (declares ? undefined : this.holderOf(target.name)) ?? this.state.scope;
      journal.set(holder, target.name, isNameless ? { ...value, name: target.name } : value);
    } else if (target.kind === "typed") this.assign(target.value, value, declares);
    else if (target.kind === "list" || target.kind === "unknown") {
      const targets = target.kind === "list" ? target.items : target.children;
      const items = itemsOf(value);
      for (const [index, each] of targets.entries())
        this.assign(each, (items?.length === targets.length && items[index]) || unknownAt(line), declares);
    } else if (target.kind === "call") {
      const on = target.target ? this.evaluate(target.target) : this.lookUp(target.name);
      const keys = target.args.map((each) => this.evaluate(each.value));
      if (target.bare && on?.kind === "object") journal.set(on.store, target.name, value);
      else if (!target.bare) this.calls.outside("[]=", on, { args: [...keys, value], named: new Map(), line });
    }
    return value;
  }

  private text(node: NodeOf<"text">): Known {
    const { language, text: source } = this.state.cell;
    const isFormat = /^(?:r?f|fr)["']/i.test(this.written(node, 3));
    const hasBraces = isFormat && language === "python" && node.parts[0]?.kind === "piece";
    const parts = node.parts.map((part) => {
      if (part.kind === "piece") return hasBraces ? part.text.replace(/([{}])\1/g, "$1") : part.text;
      const value = this.evaluate(part);
      // `{size:.1f}` and `$size%.1f` are written in a way of their own.
      const isShaped = (hasBraces || (isFormat && language === "scala")) && /[:!=%]/.test(source.charAt(part.end));
      return writtenAs(isShaped ? unknownAt(value.line) : value);
    });
    this.journal.spend(parts.reduce((sum, part) => sum + part.length, 0) / 100);
    return textAt(this.lineOf(node), parts.join(""));
  }

  private collection(node: NodeOf<"list">): Known {
    const { journal } = this;
    const line = this.lineOf(node);
    const spreadOf = (item: Node): Known | undefined =>
      item.kind === "unknown" && item.children[0] && this.written(item, 1) === "*"
        ? this.evaluate(item.children[0])
        : undefined;
    const isMap =
      this.state.cell.language === "python" && this.written(node, 1) === "{" && node.items[0]?.start !== node.start;
    const whole = isMap ? journal.map(line) : journal.list(line);
    for (const item of node.items) {
      const part = spreadOf(item) ?? journal.list(line, [this.evaluate(item)]);
      if (isMap) journal.update(whole.store, entriesOf(part));
      else journal.extend(whole, part);
    }
    return whole;
  }

  private block(node: NodeOf<"block">): Known {
    const { journal, control, state } = this;
    const [head, body] = node.body;
    const isWith = /^with\b/.test(this.written(node, 5)) && head?.kind === "block" && head.start > node.start;
    if (isWith && body) {
      const within = [...state.within, ...head.body.map((item) => this.evaluate(item))];
      return this.inState({ within }, () => this.evaluate(body));
    }
    const scope = node.scoped ? journal.store("scope", state.scope) : state.scope;
    return this.inState({ scope }, () => control.statements(node.body));
  }

  private defineClass(node: NodeOf<"class">): Known {
    const { journal, state } = this;
    const line = this.lineOf(node);
    const scope = journal.store("class", state.scope);
    const type: Known = { kind: "object", type: node.name, store: scope, line };
    journal.set(state.scope, node.name, type);
    journal.set(scope, "this", type);
    // On the JVM a function may be called above its definition.
    const body = [...node.body.filter(isDefinition), ...node.body.filter((each) => !isDefinition(each))];
    this.inState({ scope }, () => {
      for (const { target } of node.parameters) this.assign(target, unknownAt(line), true);
      for (const each of body) this.statement(each);
    });
    this.control.exit = undefined;
    return type;
  }
}
