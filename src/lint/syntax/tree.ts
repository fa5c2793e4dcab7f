export type { Language } from "../../run/model.ts";

/** Offsets into a cell's text. */
export interface TextRange {
  start: number;
  end: number;
}

/** The syntax that the four languages share. Statements are expressions too. */
export type Node = TextRange &
  (
    | { kind: "name"; name: string }
    | { kind: "constant"; value: number | boolean | null }
    | { kind: "text"; parts: (Piece | Node)[] }
    | CallSyntax
    | { kind: "list"; items: Node[] }
    | { kind: "typed"; value: Node; type: string }
    | { kind: "assign"; target: Node; value?: Node; type?: string; declares: boolean }
    | { kind: "branch"; test?: Node; arms: Node[] }
    | { kind: "loop"; item?: Node; over?: Node; test?: Node; body: Node; yields?: boolean }
    | { kind: "block"; body: Node[]; scoped?: boolean }
    | { kind: "exit"; how: "return" | "throw" | "break" | "continue"; value?: Node }
    | FunctionSyntax
    | ClassSyntax
    /** `name` is "*" for all that `path` holds. */
    | { kind: "import"; name: string; path: string }
    /** A part of Spark that SQL uses without naming it. */
    | { kind: "spark"; part: "session" | "functions" | "window" }
    | { kind: "unknown"; children: Node[] }
  );

export type NodeOf<Kind extends Node["kind"]> = Extract<Node, { kind: Kind }>;

/** Literal characters of a string, and where they stand. */
export interface Piece {
  kind: "piece";
  text: string;
  start: number;
}

/** Also an operator (named by its sign), an index ("[]"), a call of a value ("()") and a field (`bare`). */
interface CallSyntax {
  kind: "call";
  target?: Node;
  name: string;
  nameStart: number;
  args: Argument[];
  bare?: boolean;
}

export interface Argument {
  /** A keyword, or "*" and "**" for arguments that are spread. */
  name?: string;
  value: Node;
}

export interface FunctionSyntax {
  kind: "function";
  name?: string;
  parameters: Parameter[];
  body: Node;
  returns?: string;
  decorators?: Node[];
}

interface ClassSyntax {
  kind: "class";
  name: string;
  parameters: Parameter[];
  body: Node[];
  /** The names of the classes and traits that it extends. */
  bases?: string[];
  /** How many constants it has, if it is an enum. */
  constants?: number;
}

export interface Parameter {
  /** A name, or a list of them where the argument is taken apart. */
  target: Node;
  type?: string;
  fallback?: Node;
}

export interface Parsed {
  body: Node[];
  comments: TextRange[];
  /** Where the first thing stands that could not be read. */
  errorAt?: number;
  /** Where the statements start that could not be read for their placeholders. */
  templatesAt?: number[];
}

/** The made-up method of a session that stands for an UPDATE or a DELETE of a table. */
export const CHANGE = "changeTable";

export function call(
  at: TextRange,
  target: Node | undefined,
  name: string,
  values: readonly Node[] = [],
): NodeOf<"call"> {
  const args = values.map((value) => ({ value }));
  return { kind: "call", start: at.start, end: at.end, target, name, nameStart: at.start, args, bare: false };
}

/** Changes a call that was just made. A spread would give it a shape of its own, and slow every reader. */
export function amended(made: NodeOf<"call">, change: Partial<NodeOf<"call">>): NodeOf<"call"> {
  return Object.assign(made, change);
}

export function named({ start, end }: TextRange, name: string): Node {
  return { kind: "name", start, end, name };
}

export function literal({ start, end }: TextRange, value: string | number | boolean | null): Node {
  return typeof value === "string"
    ? { kind: "text", start, end, parts: [{ kind: "piece", text: value, start }] }
    : { kind: "constant", start, end, value };
}

export function block({ start, end }: TextRange, body: Node[], scoped = false): Node {
  return { kind: "block", start, end, body, scoped };
}

export function listNode({ start, end }: TextRange, items: Node[]): Node {
  return { kind: "list", start, end, items };
}

export function unknown({ start, end }: TextRange, children: Node[] = []): Node {
  return { kind: "unknown", start, end, children };
}

function present(...nodes: (Node | undefined)[]): Node[] {
  return nodes.filter((each) => each !== undefined);
}

export function childrenOf(node: Node): Node[] {
  switch (node.kind) {
    case "text":
      return node.parts.filter((part) => part.kind !== "piece");
    case "call": {
      const children = node.target ? [node.target] : [];
      for (const { value } of node.args) children.push(value);
      return children;
    }
    case "list":
      return node.items;
    case "typed":
    case "exit":
      return present(node.value);
    case "assign":
      return present(node.target, node.value);
    case "branch":
      return present(node.test, ...node.arms);
    case "loop":
      return present(node.item, node.over, node.test, node.body);
    case "block":
    case "class":
      return node.body;
    case "function":
      return [...(node.decorators ?? []), node.body];
    case "unknown":
      return node.children;
    default:
      return [];
  }
}

/** The node and all below it. */
export function nodesIn(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

/** "a.b.c" for a chain of fields, and undefined for anything else. */
export function dottedName(node: Node | undefined): string | undefined {
  if (node?.kind === "name") return node.name;
  const owner = node?.kind === "call" && node.bare ? dottedName(node.target) : undefined;
  return owner && node?.kind === "call" ? `${owner}.${node.name}` : undefined;
}

/** The names that a pattern binds. */
export function namesIn(target: Node): string[] {
  return target.kind === "list" ? target.items.flatMap(namesIn) : [dottedName(target) ?? []].flat();
}

/** What a function gives, if its body is one expression. */
export function soleResult(body: Node): Node | undefined {
  if (body.kind === "exit") return body.how === "return" ? body.value : undefined;
  if (body.kind !== "block") return body;
  const statements = withoutDocstring(body.body);
  return statements.length === 1 && statements[0] ? soleResult(statements[0]) : undefined;
}

export function withoutDocstring(body: Node[]): Node[] {
  return body.length > 1 && body[0]?.kind === "text" ? body.slice(1) : body;
}
