import { remembering } from "../../base/remember.ts";
import { dottedName, type NodeOf, namesIn, nodesIn } from "../syntax/tree.ts";
import type { Value } from "./model.ts";

/** The names that a function uses and does not bind, with the fields that it reads of them. */
export const freeNames = remembering((definition: NodeOf<"function">): string[] => {
  const nodes = nodesIn(definition);
  const bound = new Set(
    nodes.flatMap((node) => {
      if (node.kind === "function") return node.parameters.flatMap(({ target }) => namesIn(target));
      if (node.kind === "loop" && node.item) return namesIn(node.item);
      return node.kind === "assign" && node.declares ? namesIn(node.target) : [];
    }),
  );
  const used = nodes.flatMap((node) => (node.kind === "call" && !node.target ? node.name : (dottedName(node) ?? [])));
  return [...new Set(used)].filter((name) => !bound.has(name.replace(/\..*/, "")));
});

/** What a function takes along from around it, by itself or through the functions that it calls. */
export function capturesOf(value: Value): Value[] {
  const found = new Set([value]);
  for (const { closures = [] } of found) {
    for (const { node, scope } of closures) {
      for (const name of freeNames(node)) {
        const captured = scope.get(name);
        if (captured) found.add(captured);
      }
    }
  }
  return [...found].slice(1);
}
