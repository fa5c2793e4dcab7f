import type { Module } from "../code-base/module.ts";
import type { Cell } from "../source/cell.ts";
import type { Notebook } from "../source/file.ts";
import type { Language, Node, NodeOf, TextRange } from "../syntax/tree.ts";
import type { Scope } from "./scope.ts";

/** Rows on the cluster, or a step on the way to or from them. A Dataset is a "frame". */
const DATA_KINDS = ["frame", "grouped", "keyed", "rdd", "writer"] as const;
const SPARK_KINDS = [
  ...DATA_KINDS,
  ...["session", "builder", "conf", "runtimeConf", "context", "reader", "stream"],
  ...["column", "window", "functions", "udf", "udfRegistry"],
] as const;

export type SparkKind = (typeof SPARK_KINDS)[number];
/** "other" is known not to be Spark's, while "unknown" may yet prove to be. A "symbol" is an imported name. */
export type Kind =
  SparkKind | "text" | "constant" | "collection" | "function" | "object" | "symbol" | "other" | "unknown";

const DATA = new Set<Kind>(DATA_KINDS);
const SPARK = new Set<Kind>(SPARK_KINDS);
export const isData = (value: Value): boolean => DATA.has(value.kind);
export const isSpark = (kind: Kind): kind is SparkKind => SPARK.has(kind);

/** How many rows there are: a bounded few, one for each group or setting, no telling, or many. */
export const EXTENTS = ["small", "reduced", "unknown", "large"] as const;
export type Extent = (typeof EXTENTS)[number];

export interface Place {
  cell: Cell;
  offset: number;
}

export interface CellSpan extends TextRange {
  cell: Cell;
}

/** Where a finding can be shown. */
export interface Spot {
  place: Place;
  statement: CellSpan;
}

/** A call of one of the project's own functions, which the tracer has followed. */
export interface Caller extends Spot {
  via: Caller | undefined;
}

/** A table or files. A part of the name that is not known reads `${…}`. */
export interface Storage {
  name: string;
  isTable: boolean;
}

/** What an expression is known to be. */
export interface Value {
  readonly id: number;
  kind: Kind;
  /** What made it. A parameter or a literal has none. */
  call?: Call;
  /** The data that it is computed from. */
  inputs: readonly Value[];
  uses: Call[];
  /** It went where its uses cannot be followed. */
  escapes: boolean;
  /** A function gives it to callers that are out of sight. */
  isReturned?: boolean;
  extent: Extent;
  /** Of a source whose size is known: how it is, as a sentence. */
  sizeBasis?: string;
  /** What it is read from, if it is a source. */
  storage?: Storage;
  /** It is one of Glue's DynamicFrames. */
  isDynamic?: boolean;
  /** The last assignment that named it before it was used. */
  assignment?: { name: string; cell: Cell; value: Node };
  /** The loops whose item it depends on. */
  varies: readonly Loop[];
  /** The loops from whose earlier round it depends on something. */
  carries: readonly Loop[];
  /** The first variable that held it. */
  variable?: string;
  constant?: string | number | boolean | null;
  /** Of a text. A part that is not known has no place, and reads `${id}`. */
  pieces?: { text: string; place?: Place }[];
  /** Of a collection. A map holds pairs. */
  items?: Value[];
  length?: number;
  element?: Kind;
  /** A condition has picked its items. */
  isFiltered?: boolean;
  /** Of a symbol. */
  path?: string;
  /** Of a function: several, where it is overloaded. */
  closures?: Closure[];
  /** Of an object or class of the project. */
  members?: Scope;
  /** Of a variable at the start of a round: what the round leaves in it. */
  next?: Value;
  /** And the calls that lead there, once a rule has asked. */
  steps?: Call[];
}

export interface Closure {
  node: NodeOf<"function">;
  scope: Scope;
  cell: Cell;
  module: Module;
  /** The object that Python passes as the first argument. */
  receiver?: Value;
  /** The method that it is a copy of, for a subclass or an instance. */
  origin?: Closure;
  traced: number;
  /** How many values its last trace made. */
  work: number;
}

/** An action runs a job. An "inert" call reads no rows. What an "opaque" one does with them is not known. */
export type Role = "action" | "step" | "inert" | "opaque";

/** A call or an operator, of Spark's or not. "merge" joins the arms of a branch, and "carry" starts a loop's round. */
export interface Call extends Context {
  name: string;
  on: Value | undefined;
  args: Value[];
  named: ReadonlyMap<string, Value>;
  /** Some arguments were spread from a collection. */
  spread: boolean;
  role: Role;
  /** What the functions that it sends to the executors take along. */
  captures?: Value[];
  /** It is all that its statement does, and nothing takes its value. */
  isDiscarded: boolean;
  result: Value;
  place: Place;
  language: Language;
  /** The call as a stack trace would name it: for a step of SQL, the call that was given the SQL. */
  site: CellSpan & { name: string; nameStart: number };
}

export interface Context {
  loops: readonly Loop[];
  arms: readonly Arm[];
  /** Calls of one entry run in the order of the code. 0 is the file's top level; other entries are functions. */
  entry: number;
  statement: CellSpan;
  via: Caller | undefined;
}

export interface Loop {
  /** How the function that holds it was reached. */
  via: Caller | undefined;
  /** Undefined when it is not known. */
  rounds: number | undefined;
  over: Value | undefined;
  item?: Value;
  /** Where it ends in its cell, if it is written as a loop. */
  end?: number;
  /** A round may end the loop, so the rounds depend on each other. */
  leftEarly: boolean;
  /** A `continue` passes over some items. */
  skips?: boolean;
  /** The tracer has left it. */
  isOver: boolean;
}

export interface Arm {
  /** It handles an exception. */
  isHandler: boolean;
  /** It is what a `try` attempts. */
  isAttempt: boolean;
  exits: boolean;
}

/** All that one file does, by itself and through the functions that it calls in others. */
export interface Program {
  file: string;
  /** The calls that touch Spark, in order. A function appears once for each place that calls it. */
  calls: Call[];
  /** Some code could not be read, so a value may have uses that are not known. */
  partial: boolean;
  notebook: Notebook | undefined;
  /** The other files that it went into. */
  imported: Module[];
  /** By entry, the key of the function that it starts from. */
  entries: ReadonlyMap<number, string>;
  /** The keys of the functions of other files that it calls, and that were followed to their ends. */
  followed: ReadonlySet<string>;
  /** The queries that were not read, and why. */
  unreadSql: { place: Place; entry: number; cause: "syntax" | "placeholders" | "unknown" }[];
}

export function argument(call: Pick<Call, "args" | "named">, index: number, name = ""): Value | undefined {
  return call.named.get(name) ?? call.args[index];
}

export function operands({ on, args, named }: Pick<Call, "on" | "args" | "named">): Value[] {
  const positional = on ? [on, ...args] : args.slice();
  return named.size === 0 ? positional : [...positional, ...named.values()];
}

/** The value of a literal, or of `lit(literal)`. */
export function constantOf(value: Value | undefined): Value["constant"] {
  return value?.kind === "column" && value.call?.name === "lit" ? value.call.args[0]?.constant : value?.constant;
}

export function textOf(value: Value | undefined): string | undefined {
  const constant = constantOf(value);
  return typeof constant === "string" ? constant : undefined;
}

export function numberOf(value: Value | undefined): number | undefined {
  const constant = constantOf(value);
  return typeof constant === "number" ? constant : undefined;
}

/** A set of names, from words parted by spaces. */
export function names(...lists: string[]): ReadonlySet<string> {
  return new Set(lists.flatMap((each) => each.split(" ")));
}
