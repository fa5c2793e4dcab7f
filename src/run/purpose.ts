import { remembering } from "../base/remember.ts";
import type { Run, Stage } from "./model.ts";
import { isStreaming } from "./plan.ts";
import { readsDeltaLog } from "./table-formats/scans.ts";
import { nameInPath } from "./tables.ts";

/**
 * Why Spark ran a stage. Only in "work" do the job's code and settings decide the tasks.
 * "take" computes a few partitions for take(), first() or show(). "receiver" runs for as long as its stream does.
 */
export type Purpose = "work" | "listing" | "inference" | "take" | "receiver";

const LISTING = /^Listing leaf files/;
const READER = /^(?:Data(?:Frame|Stream)Reader|SQLContext)\.|^(?:SparkSession|Catalog\w*)\.(?:sql|table|createTable)$/;
/** A SQL client runs a job outside any query only to resolve the files that a statement names. */
const SQL_CLIENT = /^Spark(?:SQL(?:CLI)?Driver|ExecuteStatementOperation)\./;
const DEFINITION = /^\s*create\b(?!.*\bas\s*\(?\s*(?:select|with)\b).*\busing\s+(\w+)/is;
/** For a log without stack traces. A writer has the same method names, and is told apart by its output. */
const READER_CALL = /^(?:load|parquet|orc|json|csv|xml) at /;

export const purposeOf = remembering((stage: Stage): Purpose => {
  const description = stage.job?.description ?? "";
  if (LISTING.test(description) || readsDeltaLog(stage)) return "listing";
  if (description.startsWith("Streaming job running receiver") || /^Receiver \d+$/.test(stage.rdds[0]?.name ?? ""))
    return "receiver";
  if (infersSchema(stage)) return "inference";
  return isPartial(stage) ? "take" : "work";
});

function infersSchema({ origin, query, name, parents, tasks, rdds }: Stage): boolean {
  const hasOutput = tasks.sum("outputBytes") + tasks.sum("shuffleWriteBytes") > 0;
  if (parents.length > 0 || hasOutput || rdds.length === 0) return false;
  // The query that fetches a CSV header is the reader's own, but one that sql() starts is the job's.
  if (query)
    return /^Data(?:Frame|Stream)Reader\./.test(query.origin.method ?? "") || DEFINITION.test(query.description);
  return origin.method ? READER.test(origin.method) || SQL_CLIENT.test(origin.method) : READER_CALL.test(name);
}

/** The word for the format whose schema a stage inferred: the reader's method, or what follows a statement's USING. */
export function inferredFrom({ query, name }: Stage): string {
  return DEFINITION.exec(query?.description ?? "")?.[1] ?? name.split(" ")[0] ?? "";
}

/** A retry also computes only some partitions: those that were lost. */
export function isPartial(stage: Stage): boolean {
  const { attempt, plannedTasks, rdds, name, tasks } = stage;
  if (attempt > 0 || tasks.sum("shuffleWriteBytes") > 0) return false;
  return (
    plannedTasks < (rdds[0]?.partitions ?? 0) || (plannedTasks === 1 && TAKE_CALL.test(name) && !needsAllRows(stage))
  );
}

const TAKE_CALL = /^(?:take|first|head|isEmpty|show|showString) at /;

/** The one task of a take() may still do all of an aggregate's, a window's or a sort's work. */
function needsAllRows({ rdds, planNodes }: Stage): boolean {
  return rdds.some(({ name }) => name.startsWith("Shuffled")) || planNodes.some(({ name }) => /Agg|Sort/.test(name));
}

/** The call into a machine-learning library that ran a stage. Its loop and its RDDs are not the job's to change. */
export function mlCallOf({ origin, query }: Stage): string | undefined {
  return query?.origin.mlCall ?? origin.mlCall;
}

/** Whether a stage belongs to a stream of either kind, which runs the same code in every batch. */
export function isInStream(stage: Stage): boolean {
  return (
    stage.job?.batch !== undefined || isStreaming(stage) || (stage.job?.description ?? "").startsWith("Streaming job ")
  );
}

/** Whether a stage computes all of its data for the first attempt, as the job's own batch work. */
export function isBatchWork(stage: Stage): boolean {
  return stage.attempt === 0 && purposeOf(stage) === "work" && !isInStream(stage);
}

const LISTED_PATHS = /^Listing leaf files and directories for (\d+) paths:\s*([^,]*)/;

/** How many folders or files a stage listed. */
export function listedPathsOf({ job }: Stage): number {
  return Number(LISTED_PATHS.exec(job?.description ?? "")?.[1] ?? 0);
}

/** The folder whose partitions or files a stage listed. Spark's description names the first of them. */
export function listedFolderOf(stage: Stage): string | undefined {
  const path = LISTED_PATHS.exec(stage.job?.description ?? "")?.[2];
  return path ? nameInPath(listedPathsOf(stage) === 1 ? path : path.replace(/\/[^/]*\/?$/, "")) : undefined;
}

/** The stages that advice on partitions, loops and functions can apply to. */
export const workStages = remembering(({ stages }: Run): Stage[] =>
  stages.filter((stage) => purposeOf(stage) === "work"),
);

/** Of those, the ones that run the job's own functions, and not a library's. */
export const ownStages = remembering((run: Run): Stage[] => workStages(run).filter((stage) => !mlCallOf(stage)));

/** MLlib takes its input's partitions, but partitions its own shuffles itself. */
export function hasOwnPartitions(stage: Stage): boolean {
  return !mlCallOf(stage) || stage.parents.length === 0 || stage.rdds.some(({ name }) => name === "ShuffledRowRDD");
}

const INTERACTIVE = /shell$|livy-session|zeppelin|thrift|jupyter|notebook|kyuubi|connect server|^SparkSQL::/i;
const PROMPT = / at (?:<console>|<stdin>|<ipython-input-|.*ipykernel_\d)/;

export function isTypedAtPrompt({ name, query }: Stage): boolean {
  return PROMPT.test(name) || PROMPT.test(query?.description ?? "");
}

/** Whether a person may be thinking between the queries. A platform may run its scheduled jobs in a shell too. */
export const isInteractive = remembering(({ app, stages }: Run): boolean => {
  const isTyped = stages.some(isTypedAtPrompt);
  return app.scheduledJob === undefined && (isTyped || INTERACTIVE.test(app.name ?? ""));
});
