import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { ErrorText } from "./error-text.tsx";

/** Text to copy. `name` completes "Copy …". */
export function Code({ text, name }: { text: string; name: string }): JSX.Element {
  const block = useRef<HTMLPreElement>(null);
  const [state, setState] = useState<"fresh" | "copied" | "refused">("fresh");
  useEffect(() => setState("fresh"), [text]);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setState("copied");
    } catch {
      if (block.current) getSelection()?.selectAllChildren(block.current);
      setState("refused");
    }
  };
  return (
    <>
      <div class="code">
        <pre ref={block}>{text}</pre>
        <button
          type="button"
          onClick={copy}
          aria-label={`${state === "copied" ? "Copied" : "Copy"} ${name}`}
          aria-live="polite"
        >
          {state === "copied" ? "Copied" : "Copy"}
        </button>
      </div>
      {state === "refused" && (
        <ErrorText>The browser refused the clipboard. The text is selected: copy it by key.</ErrorText>
      )}
    </>
  );
}
