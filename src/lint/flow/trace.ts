import type { CodeBase } from "../code-base/code-base.ts";
import type { Module } from "../code-base/module.ts";
import type { KnownSizes } from "../sizes/known.ts";
import type { Closure, Program } from "./model.ts";
import { Tracer } from "./tracer.ts";

function isConstructor({ node: { name }, scope }: Closure): boolean {
  return name === "__init__" || (scope.isClass && name !== undefined && scope.variables.get("this")?.variable === name);
}

/** Follows the values of one file through all its cells and functions, and into the other files of `codeBase`. */
export function traceProgram(module: Module, sizes: KnownSizes, codeBase?: CodeBase): Program {
  const { cells, file, called } = module;
  const tracer = new Tracer(module, sizes, codeBase);
  const { functions } = tracer;
  for (const { cell, body } of cells) tracer.traceCell(cell, body);

  // Constructors set the fields. A function that another one calls is better seen from there, with its arguments.
  const turns: ((closure: Closure) => boolean)[] = [
    isConstructor,
    ({ cell }) => cell.file !== file.name,
    ({ node: { name } }) => name !== undefined && !called.has(name),
    () => true,
  ];
  for (const isDue of turns)
    for (const closure of functions.closures) {
      // An instance has fields of its own, so its constructor has set none for the class.
      const isNeeded = closure.traced === 0 || isDue === isConstructor;
      if (isNeeded && isDue(closure)) functions.traceEntry(closure);
    }
  return {
    file: file.name,
    calls: tracer.graph.calls,
    partial: tracer.partial || module.hasSyntaxError,
    notebook: file.notebook,
    imported: [...tracer.imports.modules.values()],
    entries: functions.entries,
    followed: functions.followed,
    unreadSql: tracer.unreadSql,
  };
}
