import type { TaskFailure } from "../../run/model.ts";
import type { ApplicationEvents } from "./application.ts";
import { type Json, object, text } from "./json.ts";

/** Messages that differ in more than numbers would otherwise make a group for each task. */
const MOST_GROUPS = 50;
const MOST_EXECUTORS = 100;

const PYTHON_FRAME = /^\s+File ".*", line \d/;
export const LIBRARY_FRAME = /[/\\](?:pyspark|site-packages|python\d[\d.]*)[/\\]/;

type Described = Pick<TaskFailure, "kind" | "causes"> & { executorId?: unknown };

/** Counts a failed task in the group of those that failed alike. */
export function noteFailure(groups: Map<string, TaskFailure>, event: Json, application: ApplicationEvents): void {
  const reason = object(event["Task End Reason"]);
  const info = object(event["Task Info"]);
  const { kind, causes, executorId = info["Executor ID"] } = describe(reason);
  const alike = `${kind} ${causes
    .at(-1)
    ?.slice(0, 200)
    .replace(/[\da-f]*\d[\da-f]*/g, "0")}`;
  const key = groups.has(alike) || groups.size < MOST_GROUPS ? alike : kind;
  const group = groups.get(key) ?? {
    kind,
    causes: causes.map((cause) => application.safeText(cause) ?? ""),
    count: 0,
    firstTime: application.time(info["Finish Time"]) ?? 0,
    executorIds: [],
    causedByApp: typeof reason["Exit Caused By App"] === "boolean" ? reason["Exit Caused By App"] : undefined,
  };
  groups.set(key, group);
  group.count++;
  const id = application.safeText(executorId);
  if (id !== undefined && group.executorIds.length < MOST_EXECUTORS && !group.executorIds.includes(id)) {
    group.executorIds.push(id);
  }
}

function describe(reason: Json): Described {
  switch (reason.Reason) {
    case "ExceptionFailure": {
      const error = [reason["Class Name"], reason.Description].flatMap((part) => text(part) ?? []).join(": ");
      return { kind: "exception", causes: [error, ...causesIn(reason["Full Stack Trace"])].map(gist) };
    }
    case "ExecutorLostFailure":
      return { kind: "executor-lost", causes: [text(reason["Loss Reason"]) ?? "no reason was recorded"] };
    case "FetchFailed": {
      const message = text(reason.Message) ?? "a shuffle block could not be fetched";
      const executorId = object(reason["Block Manager Address"])["Executor ID"] ?? null;
      return { kind: "fetch-failed", causes: [message, ...causesIn(message)].map(gist), executorId };
    }
    default:
      return { kind: "other", causes: [text(reason.Reason) ?? "no reason was recorded"] };
  }
}

function causesIn(trace: unknown): string[] {
  return (text(trace) ?? "").split(/\nCaused by: /).slice(1);
}

/** An error without its frames. A Python traceback names its error after them. */
function gist(error: string): string {
  const [message = ""] = error.split(/\n\s+at [\w$]/, 1);
  const lines = message.split("\n");
  const lastFrame = lines.findLastIndex((line) => PYTHON_FRAME.test(line));
  if (lastFrame < 0) return message.trim();
  const raised = lines.slice(lastFrame).find((line) => /^\S/.test(line));
  const ownFrame = lines.findLast((line) => PYTHON_FRAME.test(line) && !LIBRARY_FRAME.test(line));
  const place = /([^"/\\]+)", line (\d+)/.exec(ownFrame ?? "");
  return raised ? `${raised} (Python${place ? `, ${place[1]}:${place[2]}` : ""})` : message.trim();
}

/** An error in a Python function that the driver calls, such as foreachBatch's, opens with Py4J's words and not its own. */
export function withOwnErrorFirst(value: unknown): string | undefined {
  const error = text(value);
  if (!error?.slice(0, 400).includes("An exception was raised by the Python Proxy")) return error;
  const fromJava = /^py4j\.protocol\.Py4JJavaError: .*\n: (.*)/m.exec(error)?.[1];
  return `${fromJava ?? gist(error)}\n${error}`;
}
