import type { Language as Grammar, TreeCursor } from "web-tree-sitter";
import type { Node, Piece, TextRange } from "./tree.ts";
import { literal, unknown } from "./tree.ts";

/** A node of tree-sitter's, copied out of WebAssembly once, because each look across costs a call. */
export class Concrete implements TextRange {
  readonly children: Concrete[] = [];

  constructor(
    readonly type: string,
    readonly role: string | undefined,
    readonly start: number,
    readonly end: number,
    readonly source: string,
  ) {}

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  get range(): TextRange {
    return { start: this.start, end: this.end };
  }

  field(role: string): Concrete | undefined {
    return this.children.find((child) => child.role === role);
  }

  fields(role: string): Concrete[] {
    return this.children.filter((child) => child.role === role);
  }

  ofType(...types: string[]): Concrete[] {
    return this.children.filter((child) => types.includes(child.type));
  }
}

export interface Copied {
  body: Node[];
  comments: TextRange[];
}

/** What is done with the nodes of one type. An "operator" is kept only where it stands as one. */
interface Treatment {
  type: string;
  as: "branch" | "leaf" | "operator" | "comment" | "nothing";
}

const LEAF = /^(?:(?:type_|operator_)?identifier|integer|(?:decimal_)?integer_literal|string_(?:start|end|fragment))$/;
const OPERATOR = /^(?:[-+*/%<>=!&|^~@]+|and|or|not|in|is|is not|not in)$/;
const treatments = new WeakMap<Grammar, Treatment[]>();

function treatmentOf(grammar: Grammar, id: number): Treatment {
  const type = grammar.types[id] || "ERROR";
  if (type.endsWith("comment")) return { type, as: "comment" };
  if (type === "line_continuation") return { type, as: "nothing" };
  if (type === "ERROR" || grammar.nodeTypeIsNamed(id)) return { type, as: LEAF.test(type) ? "leaf" : "branch" };
  return { type, as: OPERATOR.test(type) ? "operator" : "nothing" };
}

/**
 * Keeps the named nodes and the operators, and sets the comments aside. It asks the cursor as little as it can.
 * Each statement at the top is lowered as soon as it is whole, so that its copy dies young.
 */
export function copyTree(cursor: TreeCursor, grammar: Grammar, source: string, lower: Lower): Copied {
  const known = treatments.get(grammar) ?? [];
  treatments.set(grammar, known);
  const root = new Concrete(cursor.nodeType, undefined, 0, source.length, source);
  const comments: TextRange[] = [];
  const body: Node[] = [];
  const parents = [root];
  let more = cursor.gotoFirstChild();
  while (more) {
    const id = cursor.nodeTypeId;
    const treatment = known[id] ?? treatmentOf(grammar, id);
    if (id < grammar.types.length) known[id] = treatment;
    if (treatment.as === "comment") comments.push({ start: cursor.startIndex, end: cursor.endIndex });
    else if (treatment.as !== "nothing") {
      const role = cursor.currentFieldName ?? undefined;
      if (treatment.as !== "operator" || role?.startsWith("operator")) {
        const node = new Concrete(treatment.type, role, cursor.startIndex, cursor.endIndex, source);
        parents.at(-1)?.children.push(node);
        if (treatment.as === "branch" && cursor.gotoFirstChild()) {
          parents.push(node);
          continue;
        }
      }
    }
    while (more && !cursor.gotoNextSibling()) {
      parents.pop();
      more = parents.length > 0 && cursor.gotoParent();
    }
    if (parents.length <= 1) for (const statement of root.children.splice(0)) body.push(lower(statement));
  }
  return { body, comments };
}

export type Lower = (node: Concrete | undefined) => Node;
export type Lowerings = Record<string, (node: Concrete) => Node>;

/** Turns concrete nodes into common ones by a table. Of a type that the table lacks, only the children are kept. */
export function lowerBy(table: () => Lowerings): Lower {
  let lowerings: Map<string, Lowerings[string]> | undefined;
  const lower: Lower = (node) => {
    if (!node) return unknown({ start: 0, end: 0 });
    lowerings ??= new Map(Object.entries(table()));
    return lowerings.get(node.type)?.(node) ?? unknown(node, node.children.map(lower));
  };
  return lower;
}

/** One lowering for several types. */
export function each(types: string, lowering: Lowerings[string]): Lowerings {
  return Object.fromEntries(types.split(" ").map((type) => [type, lowering]));
}

export function numberIn(node: Concrete): Node {
  const digits = node.text.replaceAll("_", "");
  const value = Number(digits.replace(/^0x/i.test(digits) ? /l$/i : /[lfd]$/i, ""));
  return Number.isNaN(value) ? unknown(node) : literal(node, value);
}

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", "\n": "", '"': '"', "'": "'", "\\": "\\" };

/** The characters between two offsets. Each escape is a piece of its own, so that the rest keep their places. */
export function piecesOf(source: string, start: number, end: number, raw: boolean): Piece[] {
  const text = source.slice(start, end);
  if (raw || !text.includes("\\")) return [{ kind: "piece", text, start }];
  return [...text.matchAll(/\\(.)|[^\\]+/gs)].map(({ 0: whole, 1: escaped = "", index }) => ({
    kind: "piece",
    text: ESCAPES[escaped] ?? whole,
    start: start + index,
  }));
}

/** A string whose characters lie between two offsets, with the expressions that are set into it. */
export function interpolated(
  node: Concrete,
  inner: TextRange,
  raw: boolean,
  holes: readonly (readonly [at: TextRange, value: Node])[] = [],
): Node {
  const parts: (Piece | Node)[] = [];
  let from = inner.start;
  for (const [at, value] of holes) {
    parts.push(...piecesOf(node.source, from, at.start, raw), value);
    from = at.end;
  }
  return { kind: "text", ...node.range, parts: parts.concat(piecesOf(node.source, from, inner.end, raw)) };
}

/** A string of Scala or Java, in one or three quotes. */
export function insideQuotes({ text, start, end }: Concrete): TextRange {
  const quotes = text.startsWith('"""') ? 3 : 1;
  return { start: start + quotes, end: end - quotes };
}
