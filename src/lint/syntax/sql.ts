import { sparkCall } from "./sql-expressions.ts";
import { Queries } from "./sql-queries.ts";
import { type Token, Tokens, tokenize, Unreadable } from "./sql-tokens.ts";
import { block, CHANGE, call, literal, type Node, named, type Parsed, type TextRange, unknown } from "./tree.ts";

const JINJA_DEFINITION = /\{%-?\s*(?:set\s+\w+\s*-?%\}|macro\b).{0,20000}?\{%-?\s*end(?:set|macro)\s*-?%\}/gs;
const LISTINGS = ["SHOW", "DESCRIBE", "DESC", "EXPLAIN"];
/** The first words of the other statements of Spark, Delta Lake and Databricks, which move no data that is followed. */
const COMMANDS = new Set(
  [
    "ADD ALTER ANALYZE APPLY CALL CLEAR COMMENT CONVERT COPY DECLARE DELETE DENY DFS DROP EXECUTE EXPORT FSCK GENERATE GET GRANT",
    "IMPORT LIST LOAD MSCK OPTIMIZE PUT REFRESH REMOVE REORG REPAIR RESET RESTORE REVOKE SYNC TABLE TRUNCATE UNDROP USE VACUUM",
    "BEGIN COMMIT ROLLBACK START END IF ELSE ELSEIF CASE WHEN WHILE FOR LOOP REPEAT UNTIL LEAVE ITERATE SIGNAL RETURN",
  ].flatMap((words) => words.split(" ")),
);
/** A placeholder may be read as a column, and the next word as its alias, before the reader fails. */
const MISFIT_DISTANCE = 3;
const MOST_MISFITS = 30;

/**
 * Reads Spark SQL as the DataFrame calls that would do the same, so that no rule needs to know SQL. Statements that
 * move no data are passed over. The value of a statement is the DataFrame that `spark.sql` would return.
 */
export function parseSql(sql: string): Parsed {
  // What Jinja sets aside in a block is no part of a statement.
  const all = tokenize(sql.includes("{%") ? sql.replace(JINJA_DEFINITION, (text) => text.replace(/[^\n]/g, " ")) : sql);
  const statements: Token[][] = [[]];
  for (const token of all) {
    if (token.key === ";") statements.push([]);
    // What a template puts before a statement, such as dbt's `config`, is no part of it.
    else if (token.type !== "comment" && (token.type !== "hole" || statements.at(-1)?.length))
      statements.at(-1)?.push(token);
  }
  let errorAt: number | undefined;
  const templatesAt: number[] = [];
  const body = statements.flatMap((tokens) => {
    const first = tokens[0];
    const last = tokens.at(-1);
    if (!first || !last) return [];
    const at = { start: first.start, end: last.end };
    const read = statementOrTemplate(tokens, sql, at);
    if (!(read instanceof Unreadable)) return block(at, [read]);
    // A template is not SQL yet, so it has no errors.
    if (tokens.some(isHole)) templatesAt.push(at.start);
    else errorAt ??= read.at;
    return unknown(at);
  });
  return { body, comments: all.filter(({ type }) => type === "comment"), errorAt, templatesAt };
}

const isHole = ({ type }: Token): boolean => type === "hole";

/** A placeholder that fits nowhere stands for a clause or a part of one, so the statement is read without it. */
function statementOrTemplate(all: readonly Token[], sql: string, at: TextRange): Node | Unreadable {
  let tokens = all.filter(({ text }) => !text.startsWith("{%"));
  for (let attempt = 0; ; attempt++) {
    try {
      return statement(new Tokens(tokens, tokens.length < all.length), sql, at);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      const stop = tokens.findLastIndex(({ start }) => start <= error.at);
      const misfit = tokens.slice(Math.max(0, stop - MISFIT_DISTANCE), stop + 1).findLast(isHole);
      if (!misfit || attempt >= MOST_MISFITS) return error;
      tokens = tokens.filter((token) => token !== misfit);
    }
  }
}

/** One expression, as `selectExpr` and `filter` take them. */
export function parseSqlExpression(sql: string): Node | undefined {
  const tokens = new Tokens(tokenize(sql).filter(({ type }) => type !== "comment"));
  try {
    const value = new Queries(tokens).expressions.read();
    tokens.take("AS");
    const aliased = tokens.done ? value : call(value, value, "alias", [literal(value, tokens.qualifiedName())]);
    return tokens.done ? aliased : undefined;
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

function statement(tokens: Tokens, sql: string, at: TextRange): Node {
  if (tokens.take("SET")) return setting(sql, tokens.peek().start, at);
  const broken = tokens.all.find(({ type }) => type === "broken");
  if (broken) throw new Unreadable(broken.start);
  const queries = new Queries(tokens);
  const definitions = queries.definitions();
  const result = queryOrCommand(tokens, queries, at);
  return block(at, [...definitions, result], true);
}

function queryOrCommand(tokens: Tokens, queries: Queries, at: TextRange): Node {
  const first = tokens.peek();
  const wholeQuery = (): Node => {
    const query = queries.read();
    return tokens.done ? query : tokens.fail();
  };
  if (queries.expressions.startsQuery() || tokens.sees("(")) return wholeQuery();
  if (LISTINGS.includes(first.key)) return sparkCall(at, "session", "createDataFrame");
  if (first.key === "MERGE") return mergeSource(tokens, queries);
  if (first.key === "FROM") return fromFirst(tokens, queries, at);
  if (tokens.take("UPDATE") || tokens.take("DELETE", "FROM") || tokens.take("TRUNCATE", "TABLE"))
    return sparkCall(first, "session", CHANGE, [literal(first, tokens.qualifiedName())]);
  if (!["CREATE", "REPLACE", "INSERT", "CACHE", "UNCACHE"].includes(first.key))
    return first.type === "word" && !COMMANDS.has(first.key) ? tokens.fail() : unknown(at);

  const head = new Head(tokens, queries);
  const { name, words, options } = head;
  const format = head.after("USING")?.text.toLowerCase();
  const path = options.get("path") ?? head.stringAfter("LOCATION") ?? head.stringAfter("DIRECTORY");
  const text = (value: string | undefined): Node => (value === undefined ? unknown(first) : literal(first, value));
  const view = (rows: Node): Node => call(first, rows, "createOrReplaceTempView", [text(name)]);
  if (first.key.endsWith("CACHE")) {
    const rows = tokens.done ? sparkCall(first, "session", "table", [text(name)]) : wholeQuery();
    return first.key === "CACHE" ? view(call(first, rows, "cacheTable")) : unknown(at);
  }
  if (name === undefined && path === undefined) return unknown(at);
  if (tokens.done) {
    if (first.key === "INSERT") return unknown(at);
    let reader = call(first, sparkCall(first, "session", "read"), "format", [text(format)]);
    for (const [key, value] of options) reader = call(first, reader, "option", [text(key), text(value)]);
    if (head.columns) reader = call(first, reader, "schema", [text(head.columns)]);
    // Without a path of its own, the table is known by its name.
    return view(call(head.after("USING") ?? first, reader, "load", [text(path ?? name)]));
  }
  if (words.some(({ key }) => key === "VIEW")) return view(wholeQuery());
  const writer = call(first, call(first, wholeQuery(), "write"), "format", [text(format)]);
  return call(first, writer, path === undefined ? "saveAsTable" : "save", [text(path ?? name)]);
}

/** What a CREATE, INSERT or CACHE says before its query. */
class Head {
  readonly words: Token[] = [];
  readonly options = new Map<string, string>();
  name: string | undefined;
  columns: string | undefined;

  constructor(tokens: Tokens, { expressions }: Queries) {
    const startsQuery = (): boolean =>
      (expressions.startsQuery() && tokens.peek(1).key !== "SERDEPROPERTIES" && !tokens.sees("WITH", "SCHEMA")) ||
      (tokens.sees("(") && expressions.startsQuery(1));
    while (!tokens.done && !startsQuery() && !tokens.sees("FUNCTION") && !tokens.sees("PROCEDURE")) {
      const from = tokens.index;
      const previous = this.words.at(-1)?.key ?? "";
      if (tokens.sees("(")) {
        tokens.skipBrackets();
        const inner = tokens.all.slice(from + 1, tokens.index - 1);
        if (previous === "OPTIONS") this.readOptions(inner);
        else if (/^(?:TABLE|VIEW|EXISTS)$/.test(previous)) this.columns = inner.map(({ text }) => text).join(" ");
      } else if (
        this.name === undefined &&
        /^(?:TABLE|VIEW|EXISTS|INTO|OVERWRITE)$/.test(previous) &&
        !/^(?:IF|TABLE|LOCAL|DIRECTORY)$/.test(tokens.peek().key)
      )
        this.name = tokens.qualifiedName();
      else this.words.push(tokens.next());
    }
    if (!startsQuery()) tokens.index = tokens.all.length;
  }

  after(key: string): Token | undefined {
    const index = this.words.findIndex((word) => word.key === key);
    return index < 0 ? undefined : this.words[index + 1];
  }

  stringAfter(key: string): string | undefined {
    const token = this.after(key);
    return token?.type === "string" ? token.text.slice(1, -1) : undefined;
  }

  private readOptions(tokens: readonly Token[]): void {
    const plain = (token: Token): string => (token.type === "string" ? token.text.slice(1, -1) : token.text);
    for (const [index, token] of tokens.entries()) {
      const key = tokens[index - (tokens[index - 1]?.key === "=" ? 2 : 1)];
      if (key && (tokens[index + 1]?.key ?? ",") === ",") this.options.set(plain(key).toLowerCase(), plain(token));
    }
  }
}

/** Hive's `FROM source INSERT … SELECT … INSERT … SELECT …`. */
function fromFirst(tokens: Tokens, queries: Queries, at: TextRange): Node {
  const first = tokens.next();
  const source = named(first, "WITH FROM");
  const statements: Node[] = [{ kind: "assign", ...at, target: source, value: queries.joins([]), declares: true }];
  while (!tokens.done) {
    const start = tokens.peek();
    const head = tokens.sees("INSERT") ? new Head(tokens, queries) : undefined;
    const rows = queries.from(source);
    const target = literal(start, head?.stringAfter("DIRECTORY") ?? head?.name ?? "");
    statements.push(head ? call(start, call(start, rows, "write"), "insertInto", [target]) : rows);
  }
  return block(at, statements, true);
}

function mergeSource(tokens: Tokens, queries: Queries): Node {
  const first = tokens.peek();
  while (!tokens.take("INTO")) tokens.next();
  const target = literal(first, tokens.qualifiedName());
  while (!tokens.take("USING")) tokens.next();
  const rows = tokens.sees("(")
    ? queries.read()
    : sparkCall(first, "session", "table", [literal(first, tokens.qualifiedName())]);
  return call(first, call(first, rows, "write"), "insertInto", [target]);
}

function setting(sql: string, start: number, at: TextRange): Node {
  const [, key, value = ""] = /^(spark\.[\w.-]+)\s*=\s*(.*)$/s.exec(sql.slice(start, at.end)) ?? [];
  if (!key) return unknown(at);
  // A line that follows without a semicolon is another statement, which somebody sends by itself.
  const written = value
    .replace(/\n.*/s, "")
    .trim()
    .replace(/^(['"`])(.*)\1$/, "$2");
  return call(at, sparkCall(at, "session", "conf"), "set", [literal(at, key), literal(at, written)]);
}
