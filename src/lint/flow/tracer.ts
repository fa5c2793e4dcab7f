import type { Cell } from "../source/cell.ts";
import type { Language, Node, TextRange } from "../syntax/tree.ts";
import { ControlFlow } from "./control-flow.ts";
import { Dispatcher } from "./dispatch.ts";
import { Functions } from "./functions.ts";
import { Graph, type Invocation, invocationAt, NO_KEYWORDS, type Where } from "./graph.ts";
import { collectionOf } from "./local-values.ts";
import type { CellSpan, Closure, Context, Place, Value } from "./model.ts";
import { Scope } from "./scope.ts";
import { isSparkPath } from "./spark-names.ts";
import { traceText } from "./texts.ts";
import { Variables } from "./variables.ts";

/** Where the tracer stands. */
interface State extends Context {
  cell: Cell;
  scope: Scope;
  /** The functions that are being traced, and what the last has returned so far. */
  stack: readonly Closure[];
  returns: Value[];
  /** Where the last of them was called from. */
  caller?: Context;
  /** Inside SQL that a program holds in a string. */
  sql?: { text: Value; invocation: Invocation };
}

export interface FileFacts {
  usesSpark: boolean;
  /** False where another library of DataFrames has Spark's method names. */
  infersTypes: boolean;
  /** The functions and methods that the file defines. */
  defined: ReadonlySet<string>;
}

const isImport = ({ kind }: Node): boolean => kind === "import";
const isNamedFunction = (node: Node): boolean => node.kind === "function" && node.name !== undefined;

/** Runs through a file's code once, with what is known of each value in place of the value. */
export class Tracer {
  readonly graph = new Graph();
  readonly variables: Variables = new Variables(this);
  readonly control: ControlFlow = new ControlFlow(this);
  readonly functions: Functions = new Functions(this);
  readonly dispatcher: Dispatcher = new Dispatcher(this);
  hasSqlFunctions = false;
  partial = false;
  /** Changed only by `within`. */
  state: Readonly<State>;

  constructor(
    first: Cell,
    readonly facts: FileFacts,
  ) {
    const statement = { cell: first, start: 0, end: 0 };
    this.state = { cell: first, scope: new Scope(), loops: [], arms: [], entry: 0, statement, stack: [], returns: [] };
  }

  get language(): Language {
    return this.state.sql ? "sql" : this.state.cell.language;
  }

  traceCell(cell: Cell, body: readonly Node[]): void {
    this.within({ cell, scope: this.variables.topOf(cell.language) }, () => this.statements(body));
  }

  within<Result>(change: Partial<State>, work: () => Result): Result {
    const outer = this.state;
    const { cell, scope, loops, arms, entry, statement, stack, returns, caller, sql } = outer;
    this.state = Object.assign({ cell, scope, loops, arms, entry, statement, stack, returns, caller, sql }, change);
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
    const { cell, loops, arms, entry, statement, sql } = this.state;
    const { start, end, name = "", nameStart = start } = node;
    const site = sql?.invocation.site ?? { cell, start, end, name, nameStart };
    const place = this.placeOf(nameStart);
    return { named: NO_KEYWORDS, spread: false, loops, arms, entry, statement, site, language: this.language, place };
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
        return this.functions.defineClass(node);
      case "import":
        if (node.name !== "*") return variables.bind(node.name, variables.symbol(node.path), true);
        this.hasSqlFunctions ||= isSparkPath(node.path) && node.path.endsWith("sql.functions");
        return graph.value("other");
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
    // On the JVM a function may be called above its definition.
    const ordered =
      this.language !== "python" && body.some(isNamedFunction)
        ? [...body.filter(isImport), ...body.filter(isNamedFunction), ...body.filter((node) => !isNamedFunction(node))]
        : body;
    let last: Value | undefined;
    for (const node of ordered) {
      const statement = this.statementOf(node);
      last = statement ? this.within({ statement }, () => this.trace(node)) : this.trace(node);
    }
    return last ?? this.graph.constant(null);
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
