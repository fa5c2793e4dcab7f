import type { CodeReader } from "../check/read.ts";
import { readGrammar } from "./grammars.ts";

/** The parsers load only when a file of code is given. */
export const readCodeFile: CodeReader = async (source, extension) => {
  const [{ readCode }, { createParsers }] = await Promise.all([
    import("../check/code/read.ts"),
    import("../lint/syntax/parser.ts"),
  ]);
  return readCode(source, extension, createParsers(readGrammar));
};
