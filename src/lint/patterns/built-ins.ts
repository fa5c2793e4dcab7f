import { freeNames } from "../flow/captures.ts";
import type { Closure, Value } from "../flow/model.ts";
import { childrenOf, dottedName, type Node, type NodeOf, namesIn, nodesIn, withoutDocstring } from "../syntax/tree.ts";

const pairs = (...lists: string[]): Map<string, string> =>
  new Map(lists.flatMap((list) => list.split(" ")).map((pair) => [pair.replace(/:.*/, ""), pair.replace(/.*:/, "")]));

/** By a method of the language, Spark's function for it. */
const METHODS = pairs(
  "upper lower toUpperCase:upper toLowerCase:lower strip:trim trim lstrip:ltrim rstrip:rtrim title:initcap length size",
  "startswith endswith startsWith endsWith contains replace split substring slice:substring take:substring zfill:lpad rjust:lpad ljust:rpad",
  "find:instr indexOf:instr isdigit:rlike matches:rlike replaceAll:regexp_replace join:concat_ws mkString:concat_ws",
  "format:format_string encode decode toInt:cast toLong:cast toDouble:cast toString:cast distinct:array_distinct",
  "year month day:dayofmonth hour minute weekday date:to_date strftime:date_format isoformat:date_format",
  "days:datediff total_seconds:unix_timestamp timestamp:unix_timestamp equals:equalTo isEmpty:length nonEmpty:length",
);
const FUNCTIONS = pairs(
  "abs round:bround int:cast float:cast str:cast bool:cast max:greatest min:least sorted:array_sort set:array_distinct",
  "Row:struct sum:aggregate",
).set("len", "length (size for an array)");
const MATHS = pairs("sqrt log log10 log2 exp floor ceil pow sin cos tan asin acos atan2 radians abs isnan");
/** By the end of its imported name, a library's function that takes its own arguments and no receiver. */
const LIBRARIES = pairs(
  "datetime.strptime:to_date datetime.fromisoformat:to_timestamp datetime.strftime:date_format date.fromisoformat:to_date",
  "datetime.fromtimestamp:timestamp_seconds datetime.utcfromtimestamp:timestamp_seconds datetime.date:make_date",
  "datetime.timedelta:date_add re.sub:regexp_replace re.match:rlike re.search:rlike re.fullmatch:rlike re.split:split",
  "re.findall:regexp_extract_all json.loads:from_json json.dumps:to_json hashlib.md5:md5 hashlib.sha1:sha1",
  "hashlib.sha256:sha2 hashlib.sha512:sha2 uuid.uuid4:uuid base64.b64encode:base64 base64.b64decode:unbase64",
  "parse.urlparse:parse_url path.basename:substring_index LocalDate.parse:to_date Integer.parseInt:cast",
);
/** They only finish what the call before them began. */
const FINISHERS = /^(?:hexdigest|netloc|hostname|get|getOrElse|orNull|map|toList|toSeq|toArray)$/;
const WRAPPERS = /^(?:list|tuple|Some|Option|Try)$/;
const OPERATOR = /^(?:[-+*/%<>!]|\*\*|\/\/|[<>=!]=|&&|\|\||in|not in)$/;
const PLAIN_MODULE = /^(?:re|json|math|datetime|time|hashlib|string|pyspark\.sql)\b/;
const PLAIN_FUNCTION =
  /^(?:len|str|int|float|bool|list|dict|set|tuple|sorted|sum|min|max|abs|round|any|all|zip|range|enumerate|isinstance|Exception|\w+Error|\W.*)$/;
const DEEPEST_HELPER = 3;

export const OPERATORS = "column operators";

/** Spark's function for one that is passed by name, such as `len` or `str.upper`. */
export function builtInNamed(name: string): string | undefined {
  return METHODS.get(name) ?? FUNCTIONS.get(name);
}

/** The built-ins that do all that a function does, or undefined if some of it has none. */
export function builtInsFor(closure: Closure): string[] | undefined {
  const used = new Set<string>();
  return new Translation(closure, used, 0).isWhole() && used.size > 0 ? [...used] : undefined;
}

/** Whether a function uses no library that Spark lacks, though it has loops or methods that are not in the lists. */
export function isPlainCode(closure: Closure, depth = 0): boolean {
  const { node, scope, receiver } = closure;
  // What a method does with `self` is out of sight.
  const isForeign = (each: Node): boolean =>
    each.kind === "unknown"
      ? childrenOf(each).length > 0
      : each.kind === "name" && each.name === "self" && receiver !== undefined;
  return (
    !nodesIn(node.body).some(isForeign) &&
    freeNames(node).every((name) => {
      const [head = "", ...rest] = name.split(".");
      const value = scope.get(head, true);
      const [helper] = value?.closures ?? [];
      if (helper) return depth < DEEPEST_HELPER && isPlainCode(helper, depth + 1);
      if (value?.path) return PLAIN_MODULE.test(value.path);
      const held = rest.reduce(
        (owner: Value | undefined, part) => (owner?.members ? owner.members.variables.get(part) : owner),
        value,
      );
      return held
        ? held.constant !== undefined || held.items !== undefined || held.call?.on?.path === "re.compile"
        : PLAIN_FUNCTION.test(name);
    })
  );
}

const isNull = (node: Node | undefined): boolean => node?.kind === "constant" && node.value === null;
const isCallOf = (node: Node | undefined, name: string): boolean => node?.kind === "call" && node.name === name;

class Translation {
  /** The parameters, and the variables that are computed from them. */
  private readonly locals: Set<string>;

  constructor(
    private readonly closure: Closure,
    private readonly used: Set<string>,
    private readonly depth: number,
  ) {
    const parameters = closure.node.parameters.slice(closure.receiver ? 1 : 0);
    this.locals = new Set(parameters.flatMap(({ target }) => namesIn(target)));
  }

  isWhole(): boolean {
    return this.translates(this.closure.node.body);
  }

  private note(builtIn: string | undefined, parts: readonly Node[]): boolean {
    if (builtIn) this.used.add(builtIn);
    return builtIn !== undefined && this.all(parts);
  }

  private all(nodes: readonly Node[]): boolean {
    return nodes.every((node) => this.translates(node));
  }

  private translates(node: Node): boolean {
    switch (node.kind) {
      case "constant":
      case "import":
        return true;
      case "name":
        return this.locals.has(node.name) || this.isConstant(node.name);
      case "text":
        return childrenOf(node).length === 0 || this.note("concat", childrenOf(node));
      case "call":
        return this.translatesCall(node);
      case "list":
        return this.translatesList(node);
      case "exit":
        return node.how === "return" && this.all(childrenOf(node));
      case "block":
        return this.all(withoutDocstring(node.body));
      case "assign": {
        const isTranslated = node.target.kind !== "call" && this.all(node.value ? [node.value] : []);
        for (const name of namesIn(node.target)) this.locals.add(name);
        return isTranslated;
      }
      case "loop":
        for (const name of node.item ? namesIn(node.item) : []) this.locals.add(name);
        return node.yields === true && this.note("transform", childrenOf(node));
      case "function":
        for (const { target } of node.parameters) for (const name of namesIn(target)) this.locals.add(name);
        return node.name === undefined && this.translates(node.body);
      case "branch":
        return this.translatesBranch(node);
      default:
        return false;
    }
  }

  /** A literal, a literal list or map, or a compiled pattern. */
  private isConstant(name: string): boolean {
    const value = this.closure.scope.get(name);
    if (value?.items?.length) this.used.add(value.items[0]?.items ? "create_map" : "isin");
    return value?.constant !== undefined || Boolean(value?.items?.length);
  }

  private translatesList({ items, start }: NodeOf<"list">): boolean {
    if (items.every((item) => item.kind === "constant" || (item.kind === "text" && childrenOf(item).length === 0)))
      return true;
    const opening = this.closure.cell.text.charAt(start);
    return this.note(opening === "[" ? "array" : "struct", items);
  }

  /** Without a test it is a `try`, for which Spark has `try_cast` and its like. */
  private translatesBranch(node: NodeOf<"branch">): boolean {
    const { test } = node;
    // Scala's `match`.
    if (test?.kind === "unknown") return this.note("when", [...test.children, ...node.arms]);
    const isNullGuard = !test || test.kind === "name" || (test.kind === "call" && isNull(test.args[0]?.value));
    return isNullGuard ? this.all(childrenOf(node)) : this.note("when", childrenOf(node));
  }

  private libraryFunction({ target, name }: NodeOf<"call">): string | undefined {
    const written = target ? dottedName(target) && `${dottedName(target)}.${name}` : name;
    const [head = "", ...rest] = written?.split(".") ?? [];
    if (this.locals.has(head)) return undefined;
    const value = this.closure.scope.get(head);
    const owner = value?.call?.on?.path === "re.compile" ? "re" : (value?.path ?? head);
    return LIBRARIES.get([...owner.split("."), ...rest].slice(-2).join("."));
  }

  private translatesCall(node: NodeOf<"call">): boolean {
    const { name, target } = node;
    const args = node.args.map(({ value }) => value);
    const ofLibrary = this.libraryFunction(node);
    if (ofLibrary) return this.note(ofLibrary, args);
    if (node.args.some((arg) => arg.name) && name !== "Row") return false;
    // Built-ins give null for null by themselves.
    if (/^[=!]=$/.test(name) && isNull(args[0])) return this.all(childrenOf(node));
    if (name === ":" || name === ":n") return args.length > 0 && this.note("substring", args);
    if (target?.kind === "call" && this.libraryFunction(target)) {
      if (name === "group") return this.note("regexp_extract", [...target.args.map(({ value }) => value), ...args]);
      if (/^(?:\[\]|get)$/.test(name) && target.name === "loads")
        return this.note("get_json_object", [...target.args.map(({ value }) => value), ...args]);
    }
    if (name === "join" && args[0]?.kind === "call" && isCallOf(args[0], "split") && args[0].args.length === 0)
      return this.note("regexp_replace", childrenOf(args[0]));
    // An index into a parameter may be into a vector of MLlib's, which has no built-in.
    if (name === "[]")
      return (
        (target?.kind !== "name" || !this.locals.has(target.name) || args[0]?.kind === "call") &&
        this.all(childrenOf(node))
      );
    if (OPERATOR.test(name)) {
      const joinsTexts = name === "+" && childrenOf(node).some(({ kind }) => kind === "text" || kind === "list");
      return this.note(joinsTexts ? "concat" : OPERATORS, childrenOf(node));
    }
    if (/^(?:[mM]ath|np|numpy)$/.test(dottedName(target) ?? "")) return this.note(MATHS.get(name), args);
    if (!target) return this.translatesFunction(name, args);
    if (name === "group") return this.note("regexp_extract", childrenOf(node));
    return FINISHERS.test(name) ? this.all(childrenOf(node)) : this.note(METHODS.get(name), childrenOf(node));
  }

  private translatesFunction(name: string, args: readonly Node[]): boolean {
    const own = this.closure.scope.get(name);
    const [helper] = own?.closures ?? [];
    if (helper)
      return (
        this.depth < DEEPEST_HELPER && this.all(args) && new Translation(helper, this.used, this.depth + 1).isWhole()
      );
    if (own && name !== "Row") return false;
    if (WRAPPERS.test(name)) return this.all(args);
    return this.note(args.length === 1 && /^m(?:ax|in)$/.test(name) ? `array_${name}` : FUNCTIONS.get(name), args);
  }
}
