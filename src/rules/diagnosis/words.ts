import { counted } from "../../base/format.ts";
import type { Stage } from "../../run/model.ts";
import type { Hit } from "./run-rule.ts";

/** "stage 4", or "stage 4.1" for a retry, as Spark writes it. */
export function stageName({ id, attempt }: Pick<Stage, "id" | "attempt">): string {
  return `stage ${id}${attempt > 0 ? `.${attempt}` : ""}`;
}

/** The sentence that ends a message about the first of several hits. */
export function elsewhere(hits: readonly Hit[]): string {
  return hits.length > 1 ? ` The same shows in ${counted(hits.length - 1, "other stage")}.` : "";
}
