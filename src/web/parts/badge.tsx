import type { JSX } from "preact";
import type { Severity } from "../../base/finding.ts";

export type Tone = Severity | "good";

const SHAPES: Record<Tone, string> = {
  error:
    "M5 0h6l5 5v6l-5 5H5l-5-5V5zm.3 4.1L4.1 5.3 6.8 8l-2.7 2.7 1.2 1.2L8 9.2l2.7 2.7 1.2-1.2L9.2 8l2.7-2.7-1.2-1.2L8 6.8z",
  warning: "M8 .5l8 14.5H0zM7.1 6v4.5h1.8V6zm0 5.6v1.8h1.8v-1.8z",
  info: "M8 0a8 8 0 1 0 0 16A8 8 0 0 0 8 0zM7.1 3.7h1.8v1.8H7.1zm0 3h1.8v5.6H7.1z",
  good: "M8 0a8 8 0 1 0 0 16A8 8 0 0 0 8 0zm3.4 4.7l1.2 1.2-5.6 5.7-3.5-3.5 1.2-1.2L7 9.2z",
};
const WORDS: Record<Tone, string> = { error: "Error", warning: "Warning", info: "Info", good: "Good" };

/** Each tone has a shape and a word as well as a colour. */
export function Badge({ tone, label = WORDS[tone] }: { tone: Tone; label?: string }): JSX.Element {
  return (
    <span class={`badge ${tone}`}>
      <svg viewBox="0 0 16 16" class="icon" aria-hidden="true">
        <path d={SHAPES[tone]} fill-rule="evenodd" />
      </svg>
      {label}
    </span>
  );
}
