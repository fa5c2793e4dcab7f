import type { Token, Tokens } from "./sql-tokens.ts";
import { call, literal, type Node, type NodeOf, type TextRange, unknown } from "./tree.ts";

/** From the loosest to the tightest. */
const LEVELS = [
  ["OR"],
  ["AND"],
  [
    "=",
    "==",
    "<=>",
    "<>",
    "!=",
    "<",
    "<=",
    ">",
    ">=",
    "IS",
    "IN",
    "BETWEEN",
    "LIKE",
    "ILIKE",
    "RLIKE",
    "REGEXP",
    "NOT",
  ],
  ["|", "^", "&", "||", "+", "-"],
  ["*", "/", "%", "DIV"],
];
const LEVEL_OF = new Map(LEVELS.flatMap((signs, level) => signs.map((sign) => [sign, level] as const)));
const COMPARISON = 2;
const NAMES: Record<string, string> = { OR: "||", AND: "&&", "=": "==", "<>": "!=", "||": "concat", IN: "isin" };
const CONSTANTS = new Map([
  ["TRUE", true],
  ["FALSE", false],
  ["NULL", null],
]);
const TIME_UNIT = /^(?:YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|(?:MILLI|MICRO)?SECOND)S?$|^TO$/;
/** They part the arguments of EXTRACT, SUBSTRING, TRIM and the like. */
const SEPARATORS = [",", "FROM", "FOR", "PLACING", "=>"];
const NO_COLUMNS = new Set(["SELECT", "FROM", "WHERE", "AND", "OR", "WHEN", "THEN", "ELSE", "JOIN", "ON"]);

export function sparkCall(
  at: TextRange,
  part: NodeOf<"spark">["part"],
  name: string,
  args: readonly Node[] = [],
): Node {
  return call(at, { kind: "spark", start: at.start, end: at.end, part }, name, args);
}

/** Reads SQL expressions as the calls on columns that would make them. */
export class Expressions {
  /** The aggregates and functions met outside a window, since a query last emptied it. */
  functions: string[] = [];
  /** Windows that a query names after it has used them. */
  windowUses: { name: string; over: NodeOf<"call"> }[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly readQuery: () => Node,
  ) {}

  read(least = 0): Node {
    const { tokens } = this;
    const first = tokens.peek();
    let left = tokens.take("NOT") ? call(first, this.read(COMPARISON), "!") : this.postfixed();
    for (let level = this.level(); level >= least; level = this.level()) {
      const negated = tokens.take("NOT");
      const sign = tokens.next();
      const name = sign.key === "IS" ? this.nameOfIs() : (NAMES[sign.key] ?? sign.key.toLowerCase());
      const operands = this.operands(sign, level);
      left = call(tokens.since(first), left, name, operands);
      if (negated) left = call(left, left, "!");
    }
    return left;
  }

  sortKeys(): Node[] {
    return this.tokens.commaSeparated(() => {
      const key = this.read();
      this.tokens.takeAny("ASC", "DESC");
      if (this.tokens.take("NULLS")) this.tokens.next();
      return key;
    });
  }

  /** What stands in the brackets after OVER. */
  window(at: TextRange): Node {
    const { tokens } = this;
    tokens.expect("(");
    let window = sparkCall(at, "window", "unbounded");
    const by = (): boolean => tokens.peek(1).key === "BY";
    if (!by() && !["ROWS", "RANGE", ")"].includes(tokens.peek().key)) window = unknown(tokens.next());
    while (by()) {
      const name = ["ORDER", "SORT"].includes(tokens.next().key) ? "orderBy" : "partitionBy";
      tokens.next();
      window = call(at, window, name, this.sortKeys());
    }
    while (!tokens.take(")")) {
      if (tokens.sees("(")) tokens.skipBrackets();
      else tokens.next();
    }
    return window;
  }

  startsQuery(ahead = 0): boolean {
    return ["SELECT", "WITH", "VALUES"].includes(this.tokens.peek(ahead).key);
  }

  private level(): number {
    const { tokens } = this;
    return (
      (tokens.sees("NOT") && !LEVEL_OF.has(tokens.peek(1).key) ? undefined : LEVEL_OF.get(tokens.peek().key)) ?? -1
    );
  }

  private nameOfIs(): string {
    const isNot = this.tokens.take("NOT");
    if (this.tokens.take("DISTINCT", "FROM")) return isNot ? "<=>" : "!=";
    return isNot ? "is not" : "is";
  }

  private operands({ key }: Token, level: number): Node[] {
    const { tokens } = this;
    const operands = [this.read(level + 1)];
    if (key === "BETWEEN") tokens.expect("AND");
    if (key === "BETWEEN" || tokens.take("ESCAPE")) operands.push(this.read(level + 1));
    return operands;
  }

  private postfixed(): Node {
    const { tokens } = this;
    const first = tokens.peek();
    let value = this.primary();
    for (;;) {
      if (tokens.take("[")) {
        value = call(value, value, "getItem", tokens.take("*") ? [] : [this.read()]);
        tokens.expect("]");
      } else if (tokens.take("::")) value = call(tokens.since(first), value, "cast", [this.type()]);
      else if (tokens.takeAny(".", ":", "COLLATE"))
        value = call(value, value, "getField", [literal(first, tokens.next().text)]);
      else if (tokens.take("->")) value = sparkCall(first, "functions", "lambda", [this.read()]);
      else return value;
    }
  }

  private primary(): Node {
    const { tokens } = this;
    const first = tokens.peek();
    const constant = (value: string | number | boolean | null): Node =>
      sparkCall(first, "functions", "lit", [literal(first, value)]);
    const isCall = tokens.peek(1).key === "(";
    if (first.type === "string") {
      while (tokens.peek().type === "string") tokens.next();
      return constant(first.text.slice(1, -1));
    }
    if (first.type === "number") return constant(Number.parseFloat(tokens.next().text));
    if (CONSTANTS.has(first.key)) return constant(CONSTANTS.get(tokens.next().key) ?? null);
    if (first.type === "hole" && tokens.peek(1).key !== "." && !isCall) return unknown(tokens.next());
    if (tokens.take(":")) return unknown(tokens.next());
    if (tokens.takeAny("-", "+", "~", "!")) return call(first, this.postfixed(), first.key);
    if (tokens.sees("(")) return this.bracketed();
    if (tokens.take("CASE")) return this.caseOf(first);
    if (
      first.key === "INTERVAL" &&
      /string|number|hole/.test(tokens.peek(1).type + (tokens.peek(1).key === "-" ? "number" : ""))
    ) {
      do tokens.next();
      while (
        /string|number|hole/.test(tokens.peek().type) ||
        TIME_UNIT.test(tokens.peek().key) ||
        (tokens.sees("-") && tokens.all[tokens.index - 1] === first)
      );
      return constant("interval");
    }
    if (/^(?:DATE|TIMESTAMP\w*)$/.test(first.key) && tokens.peek(1).type === "string") {
      tokens.next();
      return this.primary();
    }
    if (NO_COLUMNS.has(first.key)) tokens.fail();
    const name = tokens.qualifiedName();
    if (name.endsWith("*") && tokens.sees("EXCEPT", "(") && !this.startsQuery(2) && tokens.take("EXCEPT"))
      tokens.skipBrackets();
    return tokens.sees("(")
      ? this.functionCall(first, name)
      : sparkCall(first, "functions", "col", [literal(first, name)]);
  }

  private bracketed(): Node {
    const { tokens } = this;
    const open = tokens.next();
    const items = this.startsQuery()
      ? [this.subquery()]
      : tokens.sees(")")
        ? []
        : tokens.commaSeparated(() => this.read());
    tokens.expect(")");
    return items.length === 1 && items[0] ? items[0] : sparkCall(open, "functions", "struct", items);
  }

  private subquery(): Node {
    return sparkCall(this.tokens.peek(), "functions", "subquery", [this.readQuery()]);
  }

  private caseOf(first: Token): Node {
    const parts = this.tokens.sees("WHEN") ? [] : [this.read()];
    while (this.tokens.takeAny("WHEN", "THEN", "ELSE")) parts.push(this.read());
    this.tokens.expect("END");
    return sparkCall(first, "functions", "when", parts);
  }

  private type(): Node {
    const name = this.tokens.next();
    if (this.tokens.sees("(")) this.tokens.skipBrackets();
    return literal(name, name.text);
  }

  private functionCall(first: Token, name: string): Node {
    const { tokens } = this;
    tokens.expect("(");
    const args: Node[] = [];
    while (!tokens.take(")")) {
      if (
        tokens.takeAny(...SEPARATORS, "DISTINCT") ||
        (name === "trim" && tokens.takeAny("BOTH", "LEADING", "TRAILING"))
      )
        continue;
      if (tokens.take("IGNORE", "NULLS") || tokens.take("RESPECT", "NULLS")) continue;
      if (tokens.take("AS")) {
        args.push(this.type());
        // The rest of a type such as ARRAY<DECIMAL(9, 2)>.
        while (!tokens.sees(")") && (name.endsWith("cast") || !tokens.sees(","))) {
          if (tokens.sees("(")) tokens.skipBrackets();
          else tokens.next();
        }
      } else args.push(this.startsQuery() && !tokens.sees("VALUES") ? this.subquery() : this.read());
    }
    const at = tokens.since(first);
    const applied =
      name.endsWith("cast") && args[0]
        ? call(at, args[0], name, args.slice(1))
        : sparkCall(at, "functions", name, args);
    while ((tokens.sees("FILTER", "(") && tokens.take("FILTER")) || tokens.take("WITHIN", "GROUP"))
      tokens.skipBrackets();
    if (!tokens.take("IGNORE", "NULLS")) tokens.take("RESPECT", "NULLS");
    const keyword = tokens.peek();
    if (!tokens.take("OVER")) {
      this.functions.push(name);
      return applied;
    }
    if (tokens.sees("(")) return call(at, applied, "over", [this.window(keyword)]);
    const over = call(at, applied, "over", [unknown(keyword)]);
    this.windowUses.push({ name: tokens.qualifiedName(), over });
    return over;
  }
}
