import type { CodeBase } from "../code-base/code-base.ts";
import type { Module } from "../code-base/module.ts";
import type { KnownSizes } from "../sizes/known.ts";
import type { Cell } from "../source/cell.ts";
import type { Language, Node, TextRange } from "../syntax/tree.ts";
import { Classes } from "./classes.ts";
import { ControlFlow } from "./control-flow.ts";
import { Dispatcher } from "./dispatch.ts";
import { Functions } from "./functions.ts";
import { Graph, type Invocation, invocationAt, NO_KEYWORDS, type Where } from "./graph.ts";
import { Imports } from "./imports.ts";
import { collectionOf } from "./local-values.ts";
import {
  type Arm,
  type CellSpan,
  type Closure,
  type Context,
  isData,
  type Place,
  type Program,
  type Value,
} from "./model.ts";
import { Scope } from "./scope.ts";
import { traceText } from "./texts.ts";
import { Variables } from "./variables.ts";

/** Where the tracer stands. */
interface State extends Context {
  module: Module;
  cell: Cell;
  scope: Scope;
  /** The innermost of the function's own. Unlike `arms`, it may be what a `try` attempts. */
  arm?: Arm;
  /** The functions that are being traced, and what the last has returned so far. */
  stack: readonly Closure[];
  returns: Value[];
  /** Where the last of them was called from. */
  caller?: Context;
  /** Inside SQL that a program holds in a string. */
  sql?: { text: Value; invocation: Invocation };
}

/** The entry of what is traced at the top of another file. */
const IMPORTED = -1;

function atTopLevel(): Omit<State, "module" | "cell" | "scope" | "statement"> {
  const outside = { via: undefined, arm: undefined, caller: undefined, sql: undefined };
  return { ...outside, loops: [], arms: [], entry: 0, stack: [], returns: [] };
}

const isImport = ({ kind }: Node): boolean => kind === "import";
const isNamedFunction = (node: Node): boolean => node.kind === "function" && node.name !== undefined;

/** Runs through a file's code once, and through what it calls in other files, with what is known of each value in place of the value. */
export class Tracer {
  readonly graph: Graph;
  readonly imports: Imports;
  readonly classes: Classes = new Classes(this);
  readonly variables: Variables = new Variables(this);
  readonly control: ControlFlow = new ControlFlow(this);
  readonly functions: Functions = new Functions(this);
  readonly dispatcher: Dispatcher = new Dispatcher(this);
  readonly unreadSql: Program["unreadSql"] = [];
  partial = false;
  /** Changed only by `within`. */
  state: Readonly<State>;

  constructor(
    /** The file that is linted. It has a cell. */
    readonly root: Module,
    sizes: KnownSizes,
    codeBase: CodeBase | undefined,
  ) {
    this.graph = new Graph(sizes);
    this.imports = new Imports(this, codeBase);
    const cell = root.file.cells[0] as Cell;
    const statement = { cell, start: 0, end: 0 };
    this.state = { ...atTopLevel(), module: root, cell, scope: new Scope(), statement };
  }

  /** Of the file that the tracer stands in. */
  get facts(): Module {
    return this.state.module;
  }

  get language(): Language {
    return this.state.sql ? "sql" : this.state.cell.language;
  }

  traceCell(cell: Cell, body: readonly Node[]): void {
    const last = this.within({ cell, scope: this.imports.topOf(this.root, cell.language) }, () =>
      this.statements(body),
    );
    // A notebook shows the value of a cell's last statement.
    if (last.call && this.root.file.notebook) last.call.isDiscarded = false;
  }

  /** Traces a definition in another file, which no loop or condition around its first use repeats or skips. */
  apart(place: Pick<State, "module" | "cell" | "scope">, work: () => Value): Value {
    return this.variables.journal.aside(() => this.within({ ...atTopLevel(), entry: IMPORTED, ...place }, work));
  }

  within<Result>(change: Partial<State>, work: () => Result): Result {
    const outer = this.state;
    const { module, cell, scope, loops, arms, arm, entry, statement, via, stack, returns, caller, sql } = outer;
    const copy = { module, cell, scope, loops, arms, arm, entry, statement, via, stack, returns, caller, sql };
    this.state = Object.assign(copy, change);
    const result = work();
    this.state = outer;
    return result;
  }

  inSql(text: Value, invocation: Invocation, body: readonly Node[]): Value | undefined {
    return this.within({ sql: { text, invocation }, scope: new Scope() }, () =>
      body.map((node) => this.trace(node)).at(-1),
    );
  }

  at(node: TextRange & { name?: string; nameStart?: number }): Where {
    const { cell, loops, arms, entry, statement, via, sql } = this.state;
    const { start, end, name = "", nameStart = start } = node;
    const site = sql?.invocation.site ?? { cell, start, end, name, nameStart };
    const place = this.placeOf(nameStart);
    const { language } = this;
    return { named: NO_KEYWORDS, spread: false, loops, arms, entry, statement, via, site, language, place };
  }

  textAt({ start }: TextRange, length: number): string {
    return this.state.cell.text.slice(start, start + length);
  }

  placeOf(offset: number): Place {
    const { cell, sql } = this.state;
    if (!sql) return { cell, offset };
    let left = offset;
    for (const { text, place } of sql.text.pieces ?? []) {
      if (left < text.length) return place ? { cell: place.cell, offset: place.offset + left } : sql.invocation.place;
      left -= text.length;
    }
    return sql.invocation.place;
  }

  trace(node: Node): Value {
    const { graph, variables } = this;
    switch (node.kind) {
      case "call":
        return this.dispatcher.call(node);
      case "name":
        return variables.read(node);
      case "text":
        return traceText(this, node);
      case "spark":
        return graph.value(node.part);
      case "constant":
        return graph.constant(node.value);
      case "list": {
        const args = node.items.map((item) => this.trace(item));
        const { result } = graph.call(invocationAt(this.at(node), "[…]", args), "collection", "opaque");
        return Object.assign(result, collectionOf(args));
      }
      case "typed":
        return variables.typed(this.trace(node.value), node.type);
      case "assign": {
        const value = variables.typed(node.value && this.trace(node.value), node.type);
        const { cell } = this.state;
        if (
          isData(value) &&
          value.uses.length === 0 &&
          node.value &&
          node.target.kind === "name" &&
          this.language !== "sql"
        )
          value.assignment = { name: node.target.name, cell, value: node.value };
        return variables.assign(node.target, value, node.declares);
      }
      case "branch":
        return this.control.branch(node);
      case "loop":
        return this.control.writtenLoop(node);
      case "block":
        return node.scoped
          ? this.within({ scope: new Scope(this.state.scope) }, () => this.statements(node.body))
          : this.statements(node.body);
      case "exit":
        return this.control.exit(node);
      case "function":
        return this.functions.define(node);
      case "class":
        return this.classes.define(node);
      case "import":
        return node.name === "*" ? graph.value("other") : variables.bind(node.name, variables.symbol(node.path), true);
      case "unknown": {
        const args = node.children.map((child) => this.trace(child));
        return args.length > 0
          ? graph.call(invocationAt(this.at(node), "?", args), "unknown", "opaque").result
          : graph.value("unknown");
      }
    }
  }

  /** Gives the value of the last. */
  statements(body: readonly Node[]): Value {
    const { language } = this;
    // On the JVM a function may be called above its definition.
    const ordered =
      language !== "python" && body.some(isNamedFunction)
        ? [...body.filter(isImport), ...body.filter(isNamedFunction), ...body.filter((node) => !isNamedFunction(node))]
        : body;
    let last: Value | undefined;
    for (const node of ordered) {
      last = this.returning(node);
      // In Scala the last statement is the value of its block.
      if (language === "scala" ? node !== body.at(-1) : node.kind === "call") this.discard(node, last);
    }
    return last ?? this.graph.constant(null);
  }

  /** Traces a statement whose value may be used. */
  returning(node: Node): Value {
    const statement = this.statementOf(node);
    return statement ? this.within({ statement }, () => this.trace(node)) : this.trace(node);
  }

  /** Notes that nothing takes the value of a statement. */
  discard(node: Node, { call }: Value): void {
    if (!call || this.language === "sql") return;
    // After a syntax error, the last statement of a function may seem to be an earlier one.
    if (this.facts.hasSyntaxError && this.language === "scala") return;
    // A `select` in a `try` or in a check asks whether the columns exist.
    const isCheck = /valid|check|assert|require|ensure|verify/i.test(this.state.stack.at(-1)?.node.name ?? "");
    if ((this.state.arm?.isAttempt || isCheck) && /^(?:select|selectExpr|col)$/.test(call.name)) return;
    if (node.kind === "call") call.isDiscarded ||= call.site.end === node.end && call.site.cell === this.state.cell;
    else if (node.kind === "block" && node.body.length > 0) this.discard(node.body.at(-1) as Node, call.result);
    else if (node.kind === "branch" && node.test && call.name === "merge")
      for (const arm of node.arms) for (const value of call.args) this.discard(arm, value);
  }

  /** Undefined for what is only a part of the statement around it. */
  private statementOf(node: Node): CellSpan | undefined {
    const { cell, sql } = this.state;
    if (sql || (node.kind === "loop" && node.yields) || (cell.language === "sql" && node.kind !== "block"))
      return undefined;
    // Of a statement that holds others, only the head counts as its own.
    const head = node.kind === "branch" ? node.test : node.kind === "loop" ? (node.over ?? node.test) : node;
    return { cell, start: node.start, end: head?.end ?? node.start };
  }
}
