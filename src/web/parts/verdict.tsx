import type { ComponentChildren, JSX } from "preact";
import { Badge, type Tone } from "./badge.tsx";

interface VerdictProps {
  tone: Tone;
  label: string;
  text: string;
  children?: ComponentChildren;
}

/** The answer in one sentence, with which each page opens. */
export function VerdictBanner({ tone, label, text, children }: VerdictProps): JSX.Element {
  return (
    <section class={`card verdict ${tone}`} id="verdict" tabIndex={-1} aria-label="Verdict">
      <div class="verdict-line">
        <Badge tone={tone} label={label} />
        <h2>{text}</h2>
      </div>
      {children}
    </section>
  );
}

export function Figures({ figures }: { figures: readonly (readonly [label: string, value: string])[] }): JSX.Element {
  return (
    <dl class="figures">
      {figures.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Heading({ title, facts }: { title: string; facts: readonly string[] }): JSX.Element {
  return (
    <div class="heading">
      <h1>{title}</h1>
      <p class="muted">{facts.join(" · ")}</p>
    </div>
  );
}

export function Notes({ notes }: { notes: readonly string[] }): JSX.Element | null {
  if (notes.length === 0) return null;
  return (
    <ul class="notes">
      {notes.map((note) => (
        <li key={note}>{note}</li>
      ))}
    </ul>
  );
}
