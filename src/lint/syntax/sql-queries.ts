import { isAggregate } from "./aggregates.ts";
import { Expressions, sparkCall } from "./sql-expressions.ts";
import type { Tokens } from "./sql-tokens.ts";
import { block, call, literal, type Node, named, unknown } from "./tree.ts";

const SET_OPERATIONS: Record<string, string> = {
  UNION: "union",
  INTERSECT: "intersect",
  EXCEPT: "except",
  MINUS: "except",
};
const JOIN_WORDS = ["NATURAL", "INNER", "CROSS", "LEFT", "RIGHT", "FULL", "OUTER", "SEMI", "ANTI"];
const CLAUSES =
  "FROM WHERE GROUP HAVING QUALIFY WINDOW ORDER SORT CLUSTER DISTRIBUTE LIMIT OFFSET JOIN ON USING LATERAL PIVOT " +
  "UNPIVOT TABLESAMPLE WHEN SELECT INSERT";
const NO_ALIASES = new Set([...CLAUSES.split(" "), ...JOIN_WORDS, ...Object.keys(SET_OPERATIONS)]);
const FILE_TABLE = /^(csv|json|text|parquet|orc|avro|delta)\.(.*[/\\].*)$/s;

/** Reads a query as the calls on DataFrames that would make it. */
export class Queries {
  readonly expressions: Expressions;
  private readonly commonTables = new Set<string>();

  constructor(private readonly tokens: Tokens) {
    this.expressions = new Expressions(tokens, () => this.read());
  }

  read(): Node {
    const first = this.tokens.peek();
    const definitions = this.definitions();
    const query = this.ordered(this.setOperations());
    return definitions.length > 0 ? block(this.tokens.since(first), [...definitions, query], true) : query;
  }

  /** The tables of a WITH clause, as variables. */
  definitions(): Node[] {
    const { tokens } = this;
    if (!tokens.take("WITH")) return [];
    tokens.take("RECURSIVE");
    return tokens.commaSeparated((): Node => {
      const at = tokens.peek();
      const name = tokens.qualifiedName();
      if (tokens.sees("(") && !this.expressions.startsQuery(1)) tokens.skipBrackets();
      tokens.take("AS");
      const value = this.bracketed();
      this.commonTables.add(name);
      return { kind: "assign", ...tokens.since(at), target: named(at, `WITH ${name}`), value, declares: true };
    });
  }

  private bracketed(): Node {
    this.tokens.expect("(");
    const query = this.read();
    this.tokens.expect(")");
    return query;
  }

  private setOperations(): Node {
    const { tokens } = this;
    let query = this.term();
    for (let word = tokens.peek(); Object.hasOwn(SET_OPERATIONS, word.key); word = tokens.peek()) {
      tokens.next();
      const keepsAll = tokens.takeAny("ALL", "DISTINCT") === "ALL";
      query = call(word, query, SET_OPERATIONS[word.key] ?? "", [this.term()]);
      if (!keepsAll) query = call(word, query, "distinct");
    }
    return query;
  }

  private term(): Node {
    const { tokens } = this;
    if (tokens.sees("(")) return this.bracketed();
    // A placeholder may hold a whole query.
    if (tokens.peek().type === "hole" && /^(?:\)|UNION|)$/.test(tokens.peek(1).key) && tokens.peek(1).type !== "hole")
      return call(tokens.peek(), sparkCall(tokens.next(), "session", "table"), "toDF");
    return tokens.take("TABLE") || tokens.sees("VALUES") ? this.table() : this.select();
  }

  private ordered(query: Node): Node {
    const { tokens, expressions } = this;
    const word = tokens.peek();
    const then = (name: string, args: Node[]): Node => this.ordered(call(word, query, name, args));
    if (tokens.take("ORDER", "BY")) return then("orderBy", expressions.sortKeys());
    if (tokens.take("SORT", "BY")) return then("sortWithinPartitions", expressions.sortKeys());
    if (tokens.take("DISTRIBUTE", "BY") || tokens.take("CLUSTER", "BY"))
      return then("repartition", expressions.sortKeys());
    if (tokens.take("LIMIT", "ALL")) return this.ordered(query);
    if (tokens.take("LIMIT")) return then("limit", [expressions.read()]);
    return tokens.take("OFFSET") ? then("offset", [expressions.read()]) : query;
  }

  /** A SELECT whose FROM stood before it. */
  from(source: Node): Node {
    return this.ordered(this.select(source));
  }

  private select(source?: Node): Node {
    const { tokens, expressions } = this;
    const outer = { functions: expressions.functions, windowUses: expressions.windowUses };
    Object.assign(expressions, { functions: [], windowUses: [] });
    const first = tokens.peek();
    tokens.expect("SELECT");
    const hints = [];
    while (tokens.peek().type === "hint") hints.push(tokens.next());
    const distinct = tokens.takeAny("DISTINCT", "ALL") === "DISTINCT";
    const columns = tokens.commaSeparated(() => this.aliased(expressions.read()));
    const aggregates = expressions.functions.some(isAggregate);
    const broadcast = hints.flatMap(
      ({ text }) =>
        /(?:BROADCAST(?:JOIN)?|MAPJOIN|RANGE_JOIN)\s*\(([^)]*)/i.exec(text)?.[1]?.toLowerCase().match(/\w+/g) ?? [],
    );
    let rows = tokens.take("FROM") ? this.joins(broadcast) : (source ?? sparkCall(first, "session", "createDataFrame"));
    const filter = (keyword: string): void => {
      const word = tokens.peek();
      if (tokens.take(keyword)) rows = call(word, rows, "filter", [expressions.read()]);
    };
    filter("WHERE");
    if (tokens.hasGaps) rows = call(first, rows, "filter", [unknown(first)]);
    const group = tokens.peek();
    if (tokens.take("GROUP", "BY")) rows = call(first, call(group, rows, "groupBy", this.groupKeys()), "agg", columns);
    else rows = call(first, rows, aggregates ? "agg" : "select", columns);
    filter("HAVING");
    filter("QUALIFY");
    if (tokens.take("WINDOW")) tokens.commaSeparated(() => this.namedWindow());
    filter("QUALIFY");
    if (distinct) rows = call(first, rows, "distinct");
    for (const hint of hints) {
      const [, name, count] = /\b(COALESCE|REPARTITION)\s*\(\s*(\d+)/i.exec(hint.text) ?? [];
      if (name) rows = call(hint, rows, name.toLowerCase(), [literal(hint, Number(count))]);
    }
    Object.assign(expressions, outer);
    return rows;
  }

  private groupKeys(): Node[] {
    const { tokens } = this;
    const sets = (): boolean => tokens.take("GROUPING", "SETS");
    const keys = tokens.commaSeparated(() => {
      sets();
      return this.expressions.read();
    });
    if (tokens.take("WITH")) tokens.next();
    if (sets()) tokens.skipBrackets();
    return keys;
  }

  private namedWindow(): void {
    const { tokens, expressions } = this;
    const at = tokens.peek();
    const name = tokens.qualifiedName();
    tokens.expect("AS");
    const value = tokens.sees("(") ? expressions.window(at) : unknown(tokens.next());
    for (const use of expressions.windowUses) if (use.name === name) use.over.args = [{ value }];
  }

  /** A hole is never taken for an alias: it may hold whole clauses. */
  private alias(): string | undefined {
    const { tokens } = this;
    const { type, key } = tokens.peek();
    if (!tokens.take("AS") && type !== "quoted" && (type !== "word" || NO_ALIASES.has(key))) return undefined;
    const name = tokens.sees("(") ? "" : tokens.peek().type === "string" ? tokens.next().text : tokens.qualifiedName();
    if (tokens.sees("(")) tokens.skipBrackets();
    return name;
  }

  private aliased(value: Node): Node {
    const name = this.alias();
    return name ? call(value, value, "alias", [literal(value, name)]) : value;
  }

  joins(broadcast: readonly string[]): Node {
    const { tokens, expressions } = this;
    let rows = this.relation(broadcast);
    for (;;) {
      const word = tokens.peek();
      if (tokens.take("LATERAL", "VIEW")) {
        tokens.take("OUTER");
        rows = call(word, rows, "withColumn", [literal(word, ""), expressions.read()]);
        this.alias();
        if (this.alias() !== undefined) while (tokens.sees(",") && tokens.peek(2).key !== ".") tokens.index += 2;
        continue;
      }
      const how: string[] = [];
      while (JOIN_WORDS.includes(tokens.peek().key)) how.push(tokens.next().key);
      if (!tokens.take("JOIN") && !tokens.take(",")) return rows;
      const lateral =
        tokens.take("LATERAL") || (tokens.peek(1).key === "(" && !tokens.sees("RANGE") && !tokens.sees("("));
      const other = this.relation(broadcast);
      const on = tokens.take("ON") ? expressions.read() : undefined;
      const using = tokens.take("USING");
      if (using) tokens.skipBrackets();
      const hasUnseenKey = using || lateral || how.includes("NATURAL");
      const condition = on ?? (hasUnseenKey ? unknown(word) : literal(word, null));
      rows = call(word, rows, "join", [other, condition, literal(word, how.join("_").toLowerCase() || "inner")]);
    }
  }

  private relation(broadcast: readonly string[]): Node {
    const { tokens } = this;
    const first = tokens.peek();
    let rows = this.table();
    const name = tokens.all[tokens.index - 1]?.text.toLowerCase();
    if (tokens.take("VERSION", "AS", "OF") || tokens.take("TIMESTAMP", "AS", "OF")) this.expressions.read();
    const reshape = (): void => {
      const word = tokens.takeAny("TABLESAMPLE", "PIVOT", "UNPIVOT");
      if (!word) return;
      while (!tokens.sees("(")) tokens.next();
      tokens.skipBrackets();
      rows =
        word === "PIVOT"
          ? call(first, call(first, rows, "groupBy", [unknown(first)]), "agg")
          : call(first, rows, word === "UNPIVOT" ? "unpivot" : "sample");
    };
    reshape();
    const alias = this.alias() ?? name ?? "";
    reshape();
    this.alias();
    return broadcast.includes(alias) ? call(first, rows, "hint", [literal(first, "broadcast")]) : rows;
  }

  private table(): Node {
    const { tokens, expressions } = this;
    const first = tokens.peek();
    if (tokens.sees("(")) {
      let ahead = 1;
      while (tokens.peek(ahead).key === "(") ahead++;
      if (expressions.startsQuery(ahead)) return this.bracketed();
      tokens.next();
      const joined = this.joins([]);
      tokens.expect(")");
      return joined;
    }
    if (tokens.take("VALUES")) {
      tokens.commaSeparated(() => expressions.read());
      return sparkCall(first, "session", "createDataFrame");
    }
    if (tokens.peek(1).key === "(") {
      const made = expressions.read();
      const isRange = made.kind === "call" && made.name === "range";
      return isRange
        ? sparkCall(
            first,
            "session",
            "range",
            made.args.map(({ value }) => value),
          )
        : sparkCall(first, "session", "table");
    }
    if (NO_ALIASES.has(first.key)) tokens.fail();
    const name = tokens.qualifiedName();
    if (this.commonTables.has(name)) return named(first, `WITH ${name}`);
    const [, format, path = ""] = FILE_TABLE.exec(name) ?? [];
    if (format) return call(first, sparkCall(first, "session", "read"), format, [literal(first, path)]);
    return sparkCall(first, "session", "table", [literal(first, name)]);
  }
}
