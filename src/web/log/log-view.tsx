import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import example from "../../../examples/skewed-join.zstd";
import { formatBytes } from "../../base/format.ts";
import { GOALS, type Goal } from "../../base/goal.ts";
import { messageOf } from "../parts/error-message.ts";
import { ErrorText } from "../parts/error-text.tsx";
import { FileButton } from "../parts/file-button.tsx";
import { RunReport } from "../run/run-report.tsx";
import { droppedFiles, pickedFiles } from "./dropped-files.ts";
import type { ChosenFile, Reply, WorkerRequest } from "./messages.ts";
import { useAnalysis } from "./use-analysis.ts";

/** It stays mounted while another view is shown, so that its report is kept and a drop anywhere reaches it. */
export function LogView({ shown, onDrop }: { shown: boolean; onDrop(): void }): JSX.Element | null {
  const [options, setOptions] = useState<Omit<WorkerRequest, "files">>({ goal: GOALS[0], redact: false });
  const [request, setRequest] = useState<WorkerRequest>();
  const [refusal, setRefusal] = useState<string>();
  const [dragging, setDragging] = useState(false);
  const reply = useAnalysis(request);

  const analyse = (files: ChosenFile[], chosen = options): void => {
    setRefusal(files.length === 0 ? "That holds no file. Give an event log, its folder or an archive." : undefined);
    setRequest(files.length === 0 ? undefined : { files, ...chosen });
  };
  const configure = (changes: Partial<typeof options>): void => {
    setOptions({ ...options, ...changes });
    if (request) analyse(request.files, { ...options, ...changes });
  };
  const pick = (files: File[]): void => analyse(pickedFiles(files));
  useEffect(() => {
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setDragging(event.type === "dragover");
      if (event.type !== "drop") return;
      onDrop();
      droppedFiles(event.dataTransfer).then(analyse, (error: unknown) => setRefusal(messageOf(error)));
    };
    const listening = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag, listening);
    return () => listening.abort();
  }, [options]);

  if (!shown) return null;
  const problem = refusal ?? (reply?.kind === "failed" ? reply.message : undefined);
  const done = reply?.kind === "done";
  return (
    <>
      <section class={`card drop${done ? " compact" : ""}${dragging ? " dragging" : ""}`} aria-label="Open a log">
        {done ? (
          <p class="muted">Drop another log, or</p>
        ) : (
          <>
            <h1>Drop a Spark event log here</h1>
            <p class="muted">
              A file in any of Spark's codecs, a folder, a zip or a tar. It is read in this browser, and nothing is
              uploaded.
            </p>
          </>
        )}
        <div class="inline">
          <FileButton label="Choose a file" takes="files" onFiles={pick} />
          <FileButton label="Choose a folder" takes="folder" onFiles={pick} />
          <button
            type="button"
            class={done ? undefined : "primary"}
            onClick={() => analyse([{ path: "skewed-join.zstd", file: new Blob([example]) }])}
          >
            Open the example
          </button>
        </div>
        <div class="inline options">
          <label class="inline">
            Goal
            <select
              value={options.goal}
              onChange={({ currentTarget }) => configure({ goal: currentTarget.value as Goal })}
            >
              {GOALS.map((goal) => (
                <option key={goal}>{goal}</option>
              ))}
            </select>
          </label>
          <label class="toggle">
            <input
              type="checkbox"
              checked={options.redact}
              onChange={({ currentTarget }) => configure({ redact: currentTarget.checked })}
            />
            Redact users, hosts, paths and literals
          </label>
        </div>
        {(reply?.kind === "reading" || reply?.kind === "analysing") && (
          <Progress reply={reply} onCancel={() => setRequest(undefined)} />
        )}
        {problem && <ErrorText>{problem}</ErrorText>}
      </section>
      {done && <RunReport page={reply.page} />}
    </>
  );
}

function Progress({ reply, onCancel }: { reply: Reply; onCancel(): void }): JSX.Element {
  const read = reply.kind === "reading" && reply.total ? { value: reply.bytes, max: reply.total } : undefined;
  const reading = read ? `Read ${formatBytes(read.value)} of ${formatBytes(read.max)}` : "Reading";
  return (
    <div class="inline">
      <progress key={read ? "known" : "unknown"} aria-label="Progress" {...read} />
      <span class="muted">{reply.kind === "reading" ? reading : "Analysing"}</span>
      <button type="button" onClick={onCancel}>
        Cancel
      </button>
    </div>
  );
}
