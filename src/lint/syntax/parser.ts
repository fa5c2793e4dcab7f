import { Language as Grammar, Parser, type Node as SyntaxNode, type Tree } from "web-tree-sitter";
import { copyTree, type Lower } from "./concrete.ts";
import { lowerJava } from "./java.ts";
import { lowerPython } from "./python.ts";
import { startRuntime } from "./runtime.ts";
import { lowerScala } from "./scala.ts";
import { SCALA_FIXES, withoutDollars, withoutLambdaTypes, withPlainArrows } from "./scala-fixes.ts";
import { parseSql } from "./sql.ts";
import type { Language, Parsed } from "./tree.ts";

export type GrammarName = Exclude<Language, "sql">;
/** Gives a tree-sitter grammar, compiled to WebAssembly. */
export type ReadGrammar = (name: GrammarName) => Promise<Uint8Array>;
/** With `onlyErrors`, the body is left empty. */
export type Parse = (text: string, onlyErrors?: boolean) => Parsed;
export type ParserFor = (language: Language) => Promise<Parse>;

const LOWERINGS: Record<GrammarName, Lower> = { python: lowerPython, scala: lowerScala, java: lowerJava };

const CHUNK = 64;
/** The parser reports after each round of 100 steps. Sound code takes about a step for each character. */
const LEAST_ROUNDS = 1000;
const ROUNDS_PER_CHARACTER = 0.2;

/** Each grammar is loaded when its language is first met. */
export function createParsers(readGrammar: ReadGrammar): ParserFor {
  const parsers = new Map<Language, Promise<Parse>>([["sql", Promise.resolve((text) => parseSql(text))]]);
  const load = async (name: GrammarName): Promise<Parse> => {
    await startRuntime();
    const parser = new Parser().setLanguage(await Grammar.load(await readGrammar(name)));
    return (text, onlyErrors = false) => parse(parser, name, text, onlyErrors);
  };
  return (language) => {
    const parser = parsers.get(language) ?? load(language as GrammarName);
    parsers.set(language, parser);
    return parser;
  };
}

function parse(parser: Parser, language: GrammarName, text: string, onlyErrors: boolean): Parsed {
  const tree = language === "scala" ? scalaTree(parser, text) : treeOf(parser, text);
  if (!tree) return { body: [], comments: [], errorAt: 0 };
  const cursor = tree.walk();
  try {
    const errorAt = tree.rootNode.hasError ? Math.min(text.length, firstError(tree.rootNode)) : undefined;
    if (onlyErrors) return { body: [], comments: [], errorAt };
    return { ...copyTree(cursor, tree.language, text, LOWERINGS[language]), errorAt };
  } finally {
    cursor.delete();
    tree.delete();
  }
}

/** Null when the parser is lost in broken code. It is stopped by its steps, so that every machine gives one result. */
function treeOf(parser: Parser, text: string): Tree | null {
  const source = `${text}\n`;
  let left = LEAST_ROUNDS + source.length * ROUNDS_PER_CHARACTER;
  const tree = parser.parse((index) => chunkAt(source, index), null, { progressCallback: () => --left < 0 });
  if (!tree) parser.reset();
  return tree;
}

/** A fix is kept unless it brings the first error forward. */
function scalaTree(parser: Parser, text: string): Tree | null {
  let source = withoutLambdaTypes(withoutDollars(withPlainArrows(text)));
  let tree = treeOf(parser, source);
  for (const fix of SCALA_FIXES) {
    if (!tree?.rootNode.hasError) break;
    const errorAt = firstError(tree.rootNode);
    const fixed = fix(source, errorAt);
    const retry = fixed === source ? null : treeOf(parser, fixed);
    if (retry && (!retry.rootNode.hasError || firstError(retry.rootNode) >= errorAt)) {
      tree.delete();
      [source, tree] = [fixed, retry];
    } else retry?.delete();
  }
  return tree;
}

/** Given a whole string, the parser copies 10 kB of it each time that it steps back. */
function chunkAt(source: string, index: number): string {
  const end = index + CHUNK;
  const splitsPair = (source.codePointAt(end - 1) ?? 0) > 0xffff;
  return source.slice(index, splitsPair ? end + 1 : end);
}

function firstError(root: SyntaxNode): number {
  let node = root;
  for (let inner: SyntaxNode | undefined = root; inner; inner = node.children.find((child) => child.hasError))
    node = inner;
  return node.startIndex;
}
