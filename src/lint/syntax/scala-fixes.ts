/** Rewrites of sound Scala that the grammar cannot read. Each keeps every offset, and only the parser sees them. */

/** The dollar signs of Spark's `$"column"` and of its ML's `$(param)`. */
export function withoutDollars(source: string): string {
  return source.replace(/(?<![\w$"])\$(?=["(])/g, "c");
}

const ARROWS: Record<string, string> = { "⇒": "=>", "←": "<-" };

/** Scalariform writes arrows as one character. Each takes the place of the space before it too. */
export function withPlainArrows(source: string): string {
  return source.replace(/ ([⇒←])/g, (_, arrow: string) => ARROWS[arrow] as string);
}

/** `{ row: Row => … }`, without brackets around the parameter. Over two lines, the grammar reads it as Scala 3's call. */
export function withoutLambdaTypes(source: string): string {
  return source.replace(
    /(\{\s{0,200}\w+ ?)(:[\w.,[\] ]{1,200})(?==>)/g,
    (_, opening: string, type: string) => opening + " ".repeat(type.length),
  );
}

/** `{ row => val x = …; … }`: the grammar wants a definition on a line of its own. */
function withDefinitionsOnOwnLines(source: string): string {
  return source.replace(/=> (?=va[lr] )/g, "=>\n");
}

/** Even between braces, the grammar wants no line indented less than the first. */
function withFirstLineUnindented(source: string, errorAt: number): string {
  const start = Math.max(0, source.lastIndexOf("{", errorAt));
  return source.slice(0, start) + source.slice(start, errorAt).replace(/\n([ \t]+)/g, "$1\n") + source.slice(errorAt);
}

/** Tried in turn on a file that has an error. */
export const SCALA_FIXES: readonly ((source: string, errorAt: number) => string)[] = [
  withDefinitionsOnOwnLines,
  withFirstLineUnindented,
];
