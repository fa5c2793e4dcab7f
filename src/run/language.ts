import { groupedBy } from "../base/collections.ts";
import { remembering } from "../base/remember.ts";
import { isPython } from "../spark/request.ts";
import { parseCallSite } from "./call-site.ts";
import type { Language, Run, Stage } from "./model.ts";
import { largestBy } from "./numbers.ts";

/** The language of the code that started a stage, since a notebook may mix several. Without a sign of it, the run's. */
export function languageOf(run: Run, stage?: Stage): Language {
  return (stage && shownBy(stage)) ?? commonestIn(run);
}

/** Most Spark jobs are written in Python, so that stands for a log that does not tell. */
const commonestIn = remembering(({ stages, conf, app }: Run): Language => {
  if (isPython(conf)) return "python";
  const shown = stages.flatMap((stage) => shownBy(stage) ?? []);
  const byName = app.name === "Spark shell" ? "scala" : app.name?.startsWith("SparkSQL::") ? "sql" : "python";
  return largestBy(groupedBy(shown, String), ({ length }) => length)?.[0] ?? byName;
});

function shownBy({ origin, query, name, rdds }: Stage): Language | undefined {
  const fromStack = query?.origin.language ?? origin.language;
  if (fromStack) return fromStack;
  const path = parseCallSite(name)?.path ?? "";
  if (path.endsWith(".py") || rdds.some((rdd) => rdd.name === "PythonRDD")) return "python";
  // With a stack trace that shows none of the job's code, the call site is a library's.
  if (!path || origin.method) return undefined;
  return path.endsWith(".java") ? "java" : "scala";
}
