/** A line of the job's own code, as its log names it. */
export interface CallSite {
  /** The method that was called, where the log tells. */
  method: string | undefined;
  path: string;
  line: number;
}

const SITE = /^(?:(\S+) at )?(.+\.(?:py|scala|sc|java)):(\d+)$/;
/** What Spark names when no frame of the job's own is on the stack, as for most of PySpark's actions. */
const NOT_THE_JOBS =
  /^(?:\w*MethodAccessor\w*|DirectMethodHandleAccessor|Method|FutureTask|CompletableFuture|ThreadPoolExecutor|Thread|CliDriver|AccessController)\.java$|^(?:PythonRDD|SerDeUtil|SparkHadoop\w*Writer)\.scala$|[\\/]ipykernel_\d+[\\/]/;

export function parseCallSite(text: string | undefined): CallSite | undefined {
  const [, method, path, line] = SITE.exec(text ?? "") ?? [];
  return path && Number(line) > 0 && !NOT_THE_JOBS.test(path) ? { method, path, line: Number(line) } : undefined;
}

/** "count at job.py:12", without the file's folders. Only the method is left of a line that is Spark's own. */
export function shortCallSite(text: string): string {
  const [, method, place = ""] = /^(\S+) at (\S.*:\d+)$/.exec(text) ?? [];
  if (!method) return text;
  const isOwn = !place.endsWith(":0") && !NOT_THE_JOBS.test(place.replace(/:\d+$/, ""));
  return isOwn ? `${method} at ${place.replace(/^.*[\\/]/, "")}` : method;
}

/** The line that a call site names, as "job.py:12", if it is one of the job's own. */
export function lineOf(callSite: string | undefined): string | undefined {
  return shortCallSite(callSite ?? "").split(" at ")[1];
}
