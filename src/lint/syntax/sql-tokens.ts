import type { TextRange } from "./tree.ts";

export interface Token extends TextRange {
  /** A "hole" is what a template or a program fills in later. A "broken" token is never closed. */
  type: "word" | "quoted" | "string" | "number" | "sign" | "hole" | "hint" | "comment" | "broken";
  text: string;
  /** In upper case, for a word or a sign. */
  key: string;
}

const HOLE = String.raw`\{\{[^}]{0,5000}\}\}|\{%[^}]{0,5000}%\}|\$?\{[^{}]*\}|%\(\w+\)s|%[sd]\b|\$\w+`;
const PATTERNS: readonly (readonly [Token["type"], string])[] = [
  ["hint", String.raw`/\*\+.*?\*/`],
  ["comment", String.raw`--[^\n]*|/\*.*?\*/|\{#.{0,5000}?#\}`],
  ["string", String.raw`[rR]'[^']*'|[xX]?'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\$\$.*?\$\$`],
  ["quoted", "`(?:[^`]|``)*`"],
  ["hole", String.raw`(?:[\p{L}\d_]*(?:${HOLE}))+[\p{L}\d_]*|\?`],
  ["number", String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?:BD|[LSYDF])?(?![\p{L}\d_])`],
  ["word", String.raw`[\p{L}\d_]+`],
  ["broken", "(?:/\\*|['\"`]).*"],
  ["sign", String.raw`<=>|<>|[<>!=]=|\|\||\|>|::|[-=]>|\S`],
];
const TOKEN = new RegExp(PATTERNS.map(([, pattern]) => `(${pattern})`).join("|"), "gsu");

/** The commonest tokens are found without `TOKEN`, unless a hole or a string's prefix makes them part of another. */
const PLAIN_WORD = /[a-zA-Z_]\w*(?=[\s,.;()])/y;
const PLAIN_SIGNS = new Set(",;()*+");

function tokenFrom(sql: string, start: number): Token | undefined {
  const first = sql.charAt(start);
  if (PLAIN_SIGNS.has(first)) return { type: "sign", text: first, key: first, start, end: start + 1 };
  PLAIN_WORD.lastIndex = start;
  if (PLAIN_WORD.test(sql)) {
    const text = sql.slice(start, PLAIN_WORD.lastIndex);
    return { type: "word", text, key: text.toUpperCase(), start, end: start + text.length };
  }
  TOKEN.lastIndex = start;
  const match = TOKEN.exec(sql);
  if (!match) return undefined;
  const text = match[0];
  const type = PATTERNS[match.indexOf(text, 1) - 1]?.[0] ?? "sign";
  const key = type === "word" || type === "sign" ? text.toUpperCase() : "";
  return { type, text, key, start: match.index, end: match.index + text.length };
}

export function tokenize(sql: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < sql.length; ) {
    while (sql[at] === " " || sql[at] === "\n") at++;
    const token = tokenFrom(sql, at);
    if (token) tokens.push(token);
    at = token?.end ?? sql.length;
  }
  return tokens;
}

/** Thrown at the first token that makes no sense. */
export class Unreadable extends Error {
  constructor(readonly at: number) {
    super("unreadable SQL");
  }
}

/** A reader's place in one statement. */
export class Tokens {
  index = 0;
  private readonly last: Token;

  constructor(
    readonly all: readonly Token[],
    /** Placeholders were left out, which may hold filters, limits and the conditions of joins. */
    readonly hasGaps = false,
  ) {
    const end = all.at(-1)?.end ?? 0;
    this.last = { type: "sign", text: "", key: "", start: end, end };
  }

  get done(): boolean {
    return this.index >= this.all.length;
  }

  peek(ahead = 0): Token {
    return this.all[this.index + ahead] ?? this.last;
  }

  next(): Token {
    if (this.done) this.fail();
    return this.all[this.index++] as Token;
  }

  sees(first: string, second?: string, third?: string): boolean {
    return (
      this.peek().key === first && (!second || this.peek(1).key === second) && (!third || this.peek(2).key === third)
    );
  }

  /** Passes over these words, if they come next. */
  take(first: string, second?: string, third?: string): boolean {
    const seen = this.sees(first, second, third);
    if (seen) this.index += third ? 3 : second ? 2 : 1;
    return seen;
  }

  takeAny(...keys: string[]): string | undefined {
    return keys.includes(this.peek().key) ? this.next().key : undefined;
  }

  expect(key: string): void {
    if (!this.take(key)) this.fail();
  }

  fail(): never {
    throw new Unreadable(this.peek().start);
  }

  /** From a token up to the last one read. */
  since({ start }: TextRange): TextRange {
    return { start, end: this.all[this.index - 1]?.end ?? start };
  }

  /** Passes over a bracket and all that it holds. */
  skipBrackets(): void {
    this.expect("(");
    for (let depth = 1; depth > 0; ) {
      const { key } = this.next();
      depth += key === "(" ? 1 : key === ")" ? -1 : 0;
    }
  }

  commaSeparated<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.take(",")) items.push(read());
    return items;
  }

  /** A name such as `db`.table, in lower case as Spark compares them. */
  qualifiedName(): string {
    const parts: string[] = [];
    do {
      const { type, key, text } = this.peek();
      if (type !== "word" && type !== "quoted" && type !== "hole" && key !== "*") this.fail();
      this.next();
      parts.push(type === "quoted" ? text.slice(1, -1) : text.toLowerCase());
    } while (this.take("."));
    return parts.join(".");
  }
}
