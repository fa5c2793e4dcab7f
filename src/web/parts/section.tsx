import type { ComponentChildren, JSX } from "preact";
import { Guard } from "./error-text.tsx";

interface SectionProps {
  id: string;
  title: string;
  /** A sentence under the title. */
  lead?: ComponentChildren;
  /** Controls beside the title. */
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Section({ id, title, lead, tools, children }: SectionProps): JSX.Element {
  return (
    <section class="card" id={id} tabIndex={-1} aria-labelledby={`${id}-title`}>
      <div class="card-head">
        <h2 id={`${id}-title`}>{title}</h2>
        {tools}
      </div>
      {lead && <p class="lead">{lead}</p>}
      <Guard>{children}</Guard>
    </section>
  );
}

interface JumpProps {
  to: string;
  /** Sets up what the section should show. */
  onJump?: (() => void) | undefined;
  children: ComponentChildren;
}

/** A link to a section. It moves the focus there and leaves the URL alone, which belongs to the calculator. */
export function Jump({ to, onJump, children }: JumpProps): JSX.Element {
  const follow = (event: Event): void => {
    event.preventDefault();
    onJump?.();
    jumpTo(to);
  };
  return (
    <a href={`#${to}`} onClick={follow}>
      {children}
    </a>
  );
}

export function jumpTo(id: string): void {
  const section = document.getElementById(id);
  section?.focus({ preventScroll: true });
  section?.scrollIntoView();
}

/** Links to those of a long page's sections that are there. */
export function Contents({
  sections,
}: {
  sections: readonly (readonly [id: string, title: string, present: unknown])[];
}): JSX.Element {
  return (
    <nav class="contents" aria-label="Sections">
      {sections
        .filter(([, , present]) => present)
        .map(([id, title]) => (
          <Jump key={id} to={id}>
            {title}
          </Jump>
        ))}
    </nav>
  );
}
