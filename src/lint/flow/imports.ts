import { appendTo } from "../../base/collections.ts";
import { remembering } from "../../base/remember.ts";
import type { CodeBase } from "../code-base/code-base.ts";
import { packageOf } from "../code-base/file-index.ts";
import type { CodeFile, Module } from "../code-base/module.ts";
import type { Cell } from "../source/cell.ts";
import { type Language, type Node, namesIn } from "../syntax/tree.ts";
import type { Value } from "./model.ts";
import { Scope } from "./scope.ts";
import type { Tracer } from "./tracer.ts";

interface Definition {
  cell: Cell;
  node: Node;
}

/** By language and name, the statements at the top of a file that define it. */
const definitionsIn = remembering(({ cells }: Module): Map<string, Definition[]> => {
  const definitions = new Map<string, Definition[]>();
  const note = (cell: Cell, node: Node, isConditional: boolean): void => {
    if (node.kind === "block") for (const each of node.body) note(cell, each, isConditional);
    if (node.kind === "branch") for (const each of node.arms) note(cell, each, true);
    const isDefinition = node.kind === "function" || node.kind === "class" || node.kind === "import";
    // What a condition assigns has no one value.
    const names = isDefinition ? [node.name] : node.kind === "assign" && !isConditional ? namesIn(node.target) : [];
    for (const name of names) appendTo(definitions, `${cell.language} ${name}`, { cell, node });
  };
  for (const { cell, body } of cells) if (cell.language !== "sql") for (const node of body) note(cell, node, false);
  return definitions;
});

/** Finds names in the project's other files. A definition there is traced when it is first needed, and nothing else is. */
export class Imports {
  readonly modules = new Map<CodeFile, Module>();
  private readonly tops = new Map<Module, Map<Language, Scope>>();

  constructor(
    private readonly tracer: Tracer,
    private readonly codeBase: CodeBase | undefined,
  ) {}

  /** The cells of one language share their variables. */
  topOf(module: Module, language: Language): Scope {
    const tops = this.tops.get(module) ?? new Map<Language, Scope>();
    const known = tops.get(language);
    if (known) return known;
    const top = new Scope();
    this.tops.set(module, tops.set(language, top));
    if (!this.codeBase || language === "sql") return top;
    // Files may import each other.
    const asked = new Set<string>();
    top.load = (name) => {
      if (asked.has(name)) return undefined;
      asked.add(name);
      return this.defined(module, language, name) ?? this.included(module, language, name);
    };
    return top;
  }

  /** What a dotted path of an import stands for. */
  valueAt(path: string, from = this.tracer.state.module, language = this.tracer.language): Value | undefined {
    const index = this.codeBase?.index;
    const dot = path.lastIndexOf(".");
    const name = path.slice(dot + 1);
    if (!index) return undefined;
    if (language === "python") {
      const holder = /^\.+\w+$/.test(path) ? path.slice(0, dot + 1) : path.slice(0, Math.max(0, dot));
      // A package's own name for a module that it holds is that module.
      const file = index.pythonModule(path, from.file) ? undefined : index.pythonModule(holder, from.file);
      return this.nameIn(file, "python", name);
    }
    const file = index.jvmClass(path, from.file) ?? index.jvmClass(packageOf(from.file) + path, from.file);
    if (file) return this.nameIn(file, file.cells[0]?.language ?? language, name);
    return dot > 0 ? this.valueAt(path.slice(0, dot), from, language)?.members?.variables.get(name) : undefined;
  }

  private nameIn(file: CodeFile | undefined, language: Language, name: string): Value | undefined {
    const { codeBase, tracer } = this;
    if (!file || !codeBase) return undefined;
    const module = file === tracer.root.file ? tracer.root : (this.modules.get(file) ?? codeBase.imported(file));
    this.modules.set(file, module);
    return this.topOf(module, language).get(name);
  }

  private defined(module: Module, language: Language, name: string): Value | undefined {
    const { tracer } = this;
    // The linted file is traced whole, from its top.
    if (module === tracer.root) return undefined;
    const scope = this.topOf(module, language);
    for (const { cell, node } of definitionsIn(module).get(`${language} ${name}`) ?? [])
      tracer.apart({ module, cell, scope }, () => tracer.statements([node]));
    return scope.variables.get(name);
  }

  /** A name that comes with a wildcard import, a `%run` or the package. */
  private included(module: Module, language: Language, name: string): Value | undefined {
    const { file, wildcards } = module;
    const isClassName = language !== "python" && /^[A-Z]/.test(name);
    let found = isClassName ? this.valueAt(name, module, language) : undefined;
    for (const path of wildcards) found ??= this.valueAt(`${path.replace(/\.$/, "")}.${name}`, module, language);
    for (const { runs = [] } of file.cells)
      for (const path of runs) found ??= this.nameIn(this.codeBase?.index.notebook(path, file), language, name);
    return found;
  }
}
