import type { ComponentChildren, JSX } from "preact";
import { Guard } from "./error-text.tsx";
import { ThemeButton } from "./theme.tsx";

/** The frame of every page. */
export function Shell({ nav, children }: { nav?: ComponentChildren; children: ComponentChildren }): JSX.Element {
  return (
    <>
      <header class="top">
        <span class="brand">
          <svg viewBox="0 0 16 16" class="icon" aria-hidden="true">
            <path d="M8 0l2 6 6 2-6 2-2 6-2-6-6-2 6-2z" />
          </svg>
          sparkwright
        </span>
        {nav}
        <ThemeButton />
      </header>
      <main>
        <Guard>{children}</Guard>
      </main>
    </>
  );
}
