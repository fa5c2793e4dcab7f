import type { ComponentChildren, JSX } from "preact";
import type { Finding } from "../../base/finding.ts";
import { Badge } from "./badge.tsx";

interface FindingProps {
  finding: Finding & { title?: string; place?: string };
  /** Its cost or its place, at the end of the first line. */
  aside?: string | undefined;
  children?: ComponentChildren;
}

/** An item of a list of class `findings`. */
export function FindingItem({ finding, aside, children }: FindingProps): JSX.Element {
  const { severity, title, rule, message, place, fix } = finding;
  return (
    <li data-rule={rule}>
      <div class="finding-head">
        <Badge tone={severity} />
        {title && <h3>{title}</h3>}
        <code class="muted">{rule}</code>
        {aside && <span class="aside">{aside}</span>}
      </div>
      <p>{message}</p>
      {place && (
        <p>
          <strong>At:</strong> {place}
        </p>
      )}
      {fix && (
        <p>
          <strong>Fix:</strong> {fix}
        </p>
      )}
      {children}
    </li>
  );
}
