import { type Call, isSpark, names, numberOf, type Value } from "./model.ts";

const LITERAL_COLLECTIONS = names("Seq List Array Vector Set Map ArrayBuffer ListBuffer asList of singletonList");
const SAME_ITEMS = names(
  "list tuple set sorted reversed tqdm toSeq toList toArray toSet toMap asScala asJava stream items",
);
const COLLECTIONS = names(
  "columns dtypes fields fieldNames split keys values keySet entrySet zip zipWithIndex enumerate indices",
  "collect collectAsList take ArrayList HashMap dict grouped",
);
const ADDITIONS = names("append add extend addAll insert put update");
const SAME_TEXT = names("stripMargin strip trim dedent stripIndent str toString format formatted % replace");
const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a * 2 ** b,
};

/** The parts of a text that holds a value. One that is not known is named by its identity. */
export function piecesIn(value: Value): NonNullable<Value["pieces"]> {
  return value.pieces ?? [{ text: value.constant === undefined ? `\${${identityOf(value)}}` : String(value.constant) }];
}

/** All of a text, with what is not known as `${…}`. */
export function wholeText(value: Value): string {
  return piecesIn(value).reduce((all, { text }) => all + text, "");
}

/** `settings.path` and `args[0]` are the same thing each time that they are written. */
function identityOf({ id, call, variable }: Value): string {
  const [key, ...others] = call?.args ?? [];
  const isLookUp = call?.on && !call.on.path && others.length === 0 && (!key || key.constant !== undefined);
  return isLookUp && call.on
    ? `${identityOf(call.on)}.${call.name}.${key?.constant ?? ""}`.replace(/[{}]/g, "")
    : `${id}.${variable ?? ""}`;
}

export function textFrom(pieces: NonNullable<Value["pieces"]>, exact: boolean): Partial<Value> {
  // A text that doubles again and again is of no interest.
  if (pieces.length > 2000) return { kind: "other" };
  return { kind: "text", pieces, constant: exact ? pieces.map(({ text }) => text).join("") : undefined };
}

/** What is known of the result of a call that is not Spark's: enough to count a loop and to read a string. */
export function localResult({ name, on, args, named, spread }: Call): Partial<Value> {
  const subject = on && on.kind !== "symbol" && on.variable !== "Arrays" && on.variable !== "String" ? on : args[0];
  const left = numberOf(on);
  const right = numberOf(args[0]);
  if (on?.kind === "constant" && left !== undefined) {
    if (name === "-" && args.length === 0) return { kind: "constant", constant: -left };
    const value = right === undefined || !Object.hasOwn(ARITHMETIC, name) ? undefined : ARITHMETIC[name]?.(left, right);
    if (value !== undefined) return { kind: "constant", constant: value };
  }
  if (name === "+" && on && args[0] && (on.kind === "text" || args[0].kind === "text"))
    return textFrom(
      [...piecesIn(on), ...piecesIn(args[0])],
      on.constant !== undefined && args[0].constant !== undefined,
    );
  if (subject?.pieces && SAME_TEXT.has(name)) {
    const fillers = args.filter((each) => each !== subject);
    const filled = /format|%/.test(name) && !spread ? filledText(subject, fillers, named, name) : undefined;
    return filled ?? editedText(name, subject, [...fillers, ...named.values()]);
  }
  // The constants of an enum.
  if (name === "values" && on?.members && on.length) return { kind: "collection", length: on.length };
  if (on?.path === "os.path.join")
    return textFrom(
      args.flatMap((each) => [...piecesIn(each), { text: "/" }]),
      false,
    );
  if (name === "range" || name === "to" || name === "until") {
    const [from, to, step = 1] = (
      name === "range" ? (args.length > 1 ? args : [undefined, ...args]) : [on, ...args]
    ).map((bound) => (bound ? (numberOf(bound) ?? Number.NaN) : 0));
    const length = Math.ceil(((to ?? Number.NaN) - (from ?? 0)) / step) + (name === "to" ? 1 : 0);
    return { kind: "collection", length: Number.isNaN(length) ? undefined : length };
  }
  if (name === "split" && typeof on?.constant === "string" && typeof args[0]?.constant === "string")
    return { kind: "collection", length: on.constant.split(args[0].constant).length };
  const taken = name === "[]" && args[0]?.call?.name === ":n" ? numberOf(args[0].call.args.at(-1)) : undefined;
  if (on?.kind === "collection" && taken !== undefined)
    return { kind: "collection", length: taken, element: on.element };
  if (LITERAL_COLLECTIONS.has(name)) return spread ? { kind: "collection" } : collectionOf(args);
  if (SAME_ITEMS.has(name) || name === "enumerate") {
    const { items, length, element } = subject ?? {};
    return name === "enumerate" ? { kind: "collection", length } : { kind: "collection", items, length, element };
  }
  if (on?.kind === "collection" && (ADDITIONS.has(name) || name === "[]=")) {
    Object.assign(on, { items: undefined, length: undefined, element: name === "[]=" ? undefined : args.at(-1)?.kind });
    return { kind: "other" };
  }
  if (
    COLLECTIONS.has(name) ||
    (on?.kind === "collection" && /^(?:filter|filterNot|distinct|tail|drop|\+\+?)$/.test(name))
  )
    return { kind: "collection", element: on?.element };
  if (
    on?.kind === "collection" &&
    /^(?:\[\]|\(\)|get|head|last)$/.test(name) &&
    on.element &&
    args[0]?.call?.name.charAt(0) !== ":"
  )
    return { kind: on.element };
  return { kind: /^(?:Some|Option|Try)$/.test(name) || isForeign(on) ? "other" : "unknown" };
}

/** The DataFrame or other value of Spark's that a literal map or list holds under a constant key. */
export function itemOf({ items }: Value, { name, args: [key] }: Pick<Call, "name" | "args">): Value | undefined {
  if (!items || key?.constant === undefined || !/^(?:\[\]|\(\)|get)$/.test(name)) return undefined;
  const entry = items.findLast((pair) => pair.items?.length === 2 && pair.items[0]?.constant === key.constant);
  const item = typeof key.constant === "number" ? items[key.constant] : entry?.items?.[1];
  return item && isSpark(item.kind) ? item : undefined;
}

/** An empty collection is usually filled later, so its length is left open. */
export function collectionOf(items: Value[]): Partial<Value> {
  return { kind: "collection", items, length: items.length || undefined, element: items[0]?.kind };
}

function isForeign(on: Value | undefined): boolean {
  return (
    /^(?:pandas|polars|numpy|dask|ibis|duckdb|pyarrow|snowflake|apache_beam|pyspark\.pandas)\b/.test(on?.path ?? "") ||
    (on?.kind === "other" && on.call !== undefined && on.call.on?.kind !== "context" && isForeign(on.call.on))
  );
}

const BRACE_FIELD = /(?<![{$])\{(\w*)\}(?!\})/g;
const PERCENT_FIELD = /%()[sd]/g;

/** The result of `format` or `%`, where each field has its value. */
function filledText(
  { pieces = [], constant }: Value,
  given: readonly Value[],
  named: ReadonlyMap<string, Value>,
  name: string,
): Partial<Value> | undefined {
  const hasBraces = name !== "%" && pieces.some(({ text }) => text.search(BRACE_FIELD) >= 0);
  const positional = (name === "%" && given[0]?.items) || given;
  const filled: NonNullable<Value["pieces"]> = [];
  let next = 0;
  let isExact = constant !== undefined;
  for (const { text, place } of pieces) {
    const rest = (from: number, to?: number): void =>
      void filled.push({
        text: text.slice(from, to),
        place: place && { cell: place.cell, offset: place.offset + from },
      });
    let from = 0;
    for (const { 0: field, 1: key = "", index } of text.matchAll(hasBraces ? BRACE_FIELD : PERCENT_FIELD)) {
      const value = key === "" ? positional[next++] : (named.get(key) ?? positional[Number(key)]);
      if (!value) return undefined;
      rest(from, index);
      filled.push(...piecesIn(value));
      isExact &&= value.constant !== undefined;
      from = index + field.length;
    }
    rest(from);
  }
  return filled.length > pieces.length ? textFrom(filled, isExact) : undefined;
}

function editedText(name: string, { pieces = [], constant }: Value, fillers: Value[]): Partial<Value> {
  if (name === "stripMargin") {
    const blanked = pieces.map((piece) => ({ ...piece, text: piece.text.replace(/^([ \t]*)\|/gm, "$1 ") }));
    return textFrom(blanked, constant !== undefined);
  }
  if (!/format|%|replace/.test(name)) return textFrom(pieces, constant !== undefined);
  // The holes stay as they are written. What fills them goes into a comment, so that equal texts can be told.
  const filling = fillers.flatMap((each) => each.items ?? [each]).map((each) => each.constant ?? each.id);
  return textFrom([...pieces, { text: `\n-- ${JSON.stringify(filling)}` }], false);
}
