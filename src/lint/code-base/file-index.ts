import { appendTo } from "../../base/collections.ts";
import { remembering } from "../../base/remember.ts";
import type { CodeFile } from "./module.ts";

const PACKAGE = /^[ \t]*package[ \t]+(?!object\b)([\w.]+)/gm;
const SCALA_DEFINITION = /^(?:(?:private|final|sealed|abstract|case)(?:\[\w+\])? )*(?:object|class|trait) +(\w+)/gm;

/** The package of a file of Scala or Java, with a dot after it. */
export const packageOf = remembering(({ cells }: CodeFile): string =>
  Array.from(cells[0]?.text.matchAll(PACKAGE) ?? [], ([, name]) => `${name}.`).join(""),
);

/** The folders and the name of a file, without its ending. A package's `__init__` stands for its folder. */
const partsOf = remembering(({ path }: CodeFile): string[] =>
  path
    .replace(/\.\w+$/, "")
    .replace(/\/__init__$/, "")
    .split("/"),
);

const foldersOf = ({ path }: CodeFile): string[] => path.split("/").slice(0, -1);

function sharedDepth(a: readonly string[], b: readonly string[]): number {
  const depth = a.findIndex((part, index) => part !== b[index]);
  return depth < 0 ? a.length : depth;
}

/** Of files that fit one name, the one that shares most folders with `from`. */
function nearest(files: readonly CodeFile[], from: CodeFile): CodeFile | undefined {
  if (files.length <= 1) return files[0];
  const folders = foldersOf(from);
  const depths = files.map((file) => sharedDepth(foldersOf(file), folders));
  const deepest = depths.reduce((most, depth) => Math.max(most, depth));
  const [only, ...others] = files.filter((_, index) => depths[index] === deepest);
  return others.length === 0 ? only : undefined;
}

function endsWith(parts: readonly string[], ending: readonly string[]): boolean {
  return ending.every((part, index) => parts[parts.length - ending.length + index] === part);
}

/** Finds the linted file that an import or a `%run` names. */
export class FileIndex {
  private readonly byLastPart = new Map<string, CodeFile[]>();
  private readonly byClass = new Map<string, CodeFile[]>();
  private readonly pythonPackages = new Set<string>();

  constructor(private readonly files: readonly CodeFile[]) {
    for (const file of files) {
      const name = partsOf(file).at(-1) ?? "";
      const [first] = file.cells;
      if (file.notebook || first?.language === "python") appendTo(this.byLastPart, name, file);
      else if (first?.language === "java") appendTo(this.byClass, packageOf(file) + name, file);
      else if (first?.language === "scala")
        for (const defined of new Set(Array.from(first.text.matchAll(SCALA_DEFINITION), ([, each]) => each)))
          appendTo(this.byClass, packageOf(file) + defined, file);
      if (file.path.endsWith("/__init__.py")) this.pythonPackages.add(partsOf(file).join("/"));
    }
  }

  jvmClass(qualifiedName: string, from: CodeFile): CodeFile | undefined {
    return nearest(this.byClass.get(qualifiedName) ?? [], from);
  }

  pythonModule(dottedName: string, from: CodeFile): CodeFile | undefined {
    const dots = /^\.*/.exec(dottedName)?.[0].length ?? 0;
    const written = dottedName.slice(dots).split(".").filter(Boolean);
    const folders = foldersOf(from);
    const wanted = dots > 0 ? [...folders.slice(0, Math.max(0, folders.length - dots + 1)), ...written] : written;
    const fits = this.endingWith(wanted).filter((file) => {
      const root = partsOf(file).slice(0, -wanted.length);
      // `import json` is not the `json.py` of some package, unless the importing script stands beside it.
      return !this.pythonPackages.has(root.join("/")) || root.join("/") === folders.join("/");
    });
    return nearest(fits, from);
  }

  /** A path in a workspace starts with folders that the repository lacks, so its end must do. */
  notebook(path: string, from: CodeFile): CodeFile | undefined {
    const written = path.replace(/\.(?:py|ipynb|scala|sql)$/, "").split("/");
    const parts = written.filter((part) => !/^\.{0,2}$/.test(part));
    for (let start = 0; start < parts.length; start++) {
      const fits = this.endingWith(parts.slice(start));
      if (fits.length > 0) return nearest(fits, from);
    }
    return undefined;
  }

  /** What a `%run` names, and is not among the files. */
  missingNotebooks(): string[] {
    const missing = this.files.flatMap((file) =>
      file.cells.flatMap(({ runs = [] }) => runs).filter((path) => !this.notebook(path, file)),
    );
    return [...new Set(missing)];
  }

  private endingWith(parts: readonly string[]): CodeFile[] {
    return (this.byLastPart.get(parts.at(-1) ?? "") ?? []).filter((file) => endsWith(partsOf(file), parts));
  }
}
