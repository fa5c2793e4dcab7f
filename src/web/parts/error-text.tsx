import type { ComponentChildren, JSX } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { messageOf } from "./error-message.ts";

/** An error, to be placed beside its cause. */
export function ErrorText({ id, children }: { id?: string; children: ComponentChildren }): JSX.Element {
  return (
    <p class="problem" role="alert" id={id}>
      {children}
    </p>
  );
}

/** A part that cannot be drawn says so, and leaves the rest of the page standing. */
export function Guard({ children }: { children: ComponentChildren }): JSX.Element {
  const [error] = useErrorBoundary();
  return <>{error ? <ErrorText>This part could not be shown. {messageOf(error)}</ErrorText> : children}</>;
}
