import type { Parse, ParserFor } from "../syntax/parser.ts";
import type { Language } from "../syntax/tree.ts";
import { FileIndex } from "./file-index.ts";
import { type CodeFile, type Module, moduleOf, type ParsedCell, usesLookAlike } from "./module.ts";
import { commonFolder, isTestCode } from "./test-code.ts";

/** The characters of imported files whose syntax trees are kept. A tree takes some 50 bytes for each. */
const MOST_KEPT = 4_000_000;

/** All the files that are linted together. */
export class CodeBase {
  readonly index: FileIndex;
  private readonly root: string;
  private readonly hasLookAlikes: boolean;
  private readonly kept = new Map<CodeFile, Module>();
  private keptLength = 0;

  private constructor(
    files: readonly CodeFile[],
    private readonly parsers: ReadonlyMap<Language, Parse>,
  ) {
    this.index = new FileIndex(files);
    this.root = commonFolder(files);
    this.hasLookAlikes = files.some(usesLookAlike);
  }

  static async of(files: readonly CodeFile[], parserFor: ParserFor): Promise<CodeBase> {
    const parsers = new Map<Language, Parse>();
    for (const language of new Set(files.flatMap(({ cells }) => cells.map((cell) => cell.language))))
      parsers.set(language, await parserFor(language));
    return new CodeBase(files, parsers);
  }

  isTest(file: CodeFile): boolean {
    return isTestCode(file, this.root);
  }

  parse({ cells }: CodeFile, onlyErrors = false): ParsedCell[] {
    return cells.map((cell) => ({ cell, ...(this.parsers.get(cell.language) as Parse)(cell.text, onlyErrors) }));
  }

  module(file: CodeFile): Module {
    return this.kept.get(file) ?? moduleOf(file, this.parse(file), this.hasLookAlikes);
  }

  /** As `module`, for a file that others are likely to import too. */
  imported(file: CodeFile): Module {
    const module = this.module(file);
    if (this.kept.has(file)) return module;
    if (this.keptLength > MOST_KEPT) {
      this.kept.clear();
      this.keptLength = 0;
    }
    this.kept.set(file, module);
    for (const { text } of file.cells) this.keptLength += text.length;
    return module;
  }
}
