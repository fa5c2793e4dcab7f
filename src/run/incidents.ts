import { remembering } from "../base/remember.ts";
import { javaOptionsOf } from "../spark/java-options.ts";
import { meaningOfExit } from "./exit-codes.ts";
import { causeOf, causeOfDriverFailure, causeOfError, causeOfLoss, errorCause, onDriver } from "./failure-causes.ts";
import { type FailureCause, FETCH_FAILED, LOST_EXECUTOR } from "./failure-signatures.ts";
import type { Executor, Job, Query, ResourceProfile, Run, Stage, TaskFailure } from "./model.ts";
import { largestBy } from "./numbers.ts";
import { ranOn } from "./platform.ts";

/** The driver may learn of a loss this long after others have failed to fetch from the failed executor. */
const NOTICE_MS = 150_000;
const SHUTDOWN_MS = 5000;
const CANCELLED =
  /\b(?:Job|Stage) (?:\d+ )?cancelled|SPARK_JOB_CANCELLED|SparkContext (?:was|has been) shut ?down|killed via Web UI/;
export const HARMLESS_REMOVAL =
  /killed by (?:the )?driver|dynamic allocation|explicit termination request|exited with code 0/i;

/** A root cause, with everything that it brought down. */
export interface Incident {
  cause: FailureCause;
  /** The error, as first seen. */
  text: string;
  firstTime: number;
  /** Where it happened: on the driver, or on executors of the settings or of a resource profile. */
  place: Place;
  /** Failed task attempts, follow-on errors included. */
  tasks: Map<Stage, number>;
  followOnErrors: number;

  lostExecutors: Set<string>;
  failedJobs: Job[];
  failedQueries: Query[];
  /** Those that ended with this exception, though no job or query of theirs failed. */
  failedStreams?: number;
  /** The application's, where it ended with one because of this. */
  exitCode?: number;
  /** Of the stage that failed, for a run that has no stages to say it. */
  plannedTasks?: number | undefined;
}

export type Place = "driver" | "executors" | ResourceProfile;

export function isCancellation(job: Job): boolean {
  return CANCELLED.test(job.failure?.slice(0, 200) ?? "") && !/stage failure/.test(job.failure ?? "");
}

export function hasFailed(job: Job): boolean {
  return job.status === "failed" && !isCancellation(job);
}

/** Whether the last job failed, apart from those that ran beside it and were cut short. */
export function failedEarly({ jobs }: Run): boolean {
  const last = jobs.findLast((job) => job.status === "succeeded" || hasFailed(job));
  return last?.status === "failed" && (last === jobs.at(-1) || (jobs.at(-1) as Job).start < last.end);
}

export function hasFailedStream({ streams }: Run): boolean {
  return streams.some(({ failure }) => failure !== undefined && !isStop(failure));
}

/** Whether the application ended in a failure: of its last job, of a query with no job after it, or of its driver. */
export function endedInFailure(run: Run): boolean {
  if (failedEarly(run) || run.app.exitCode || hasFailedStream(run)) return true;
  const query = run.queries.at(-1);
  if (query?.status !== "failed" || (run.jobs.at(-1)?.start ?? 0) >= query.end) return false;
  return incidentsOf(run).some(({ failedQueries }) => failedQueries.includes(query));
}

/** Traces every failure in a run to its root cause. */
export const incidentsOf = remembering((run: Run): readonly Incident[] => {
  const tracer = new Tracer(run);
  const failures = run.stages
    .flatMap((stage) => stage.failures.map((failure) => ({ stage, failure })))
    .filter(({ stage, failure }) => !failedInShutdown(run, stage, failure))
    .sort((a, b) => a.failure.firstTime - b.failure.firstTime);
  const ofKind = (...kinds: TaskFailure["kind"][]): typeof failures =>
    failures.filter(({ failure }) => kinds.includes(failure.kind));
  // In this order, so that each kind can be recognised as a follow-on error of one before it.
  for (const { stage, failure } of ofKind("exception", "other")) tracer.exception(stage, failure);
  for (const executor of run.executors) if (!wentWithItsStream(run, executor)) tracer.removal(executor);
  for (const { stage, failure } of ofKind("executor-lost")) tracer.lostWithExecutor(stage, failure);
  for (const { stage, failure } of ofKind("fetch-failed")) tracer.failedFetch(stage, failure);
  for (const job of run.jobs) if (hasFailed(job)) tracer.failedJob(job);
  tracer.failedQueries();
  tracer.failedStreams();
  if (run.app.exitCode) tracer.failedDriver(run.app.exitCode);
  return [...tracer.incidents.values()];
});

/** A shutdown closes file systems and connections under the tasks that still run. */
function failedInShutdown({ app }: Run, { job }: Stage, { firstTime, causes }: TaskFailure): boolean {
  const cutShort = job !== undefined && (job.status === "unfinished" || isCancellation(job));
  // Stopping a stream cancels its job, and the application may go on.
  const end = job?.batch && isCancellation(job) ? job.end : app.hasEnd ? app.end : Number.POSITIVE_INFINITY;
  return cutShort && firstTime >= end - SHUTDOWN_MS && !causes.some(causeOfError);
}

/** A stream is often stopped by a signal to all its processes, which reaches the executors first. */
function wentWithItsStream({ app, streams }: Run, { end, removedReason = "" }: Executor): boolean {
  return streams.length > 0 && app.hasEnd && end >= app.end - SHUTDOWN_MS && /\b143\b/.test(removedReason);
}

/** Stopping the application under a stream ends that with an exception. */
export function isStop(failure: string): boolean {
  return (
    CANCELLED.test(failure.slice(0, 400)) || /InterruptedException|stopped SparkContext/.test(failure.slice(0, 400))
  );
}

function wasStopped({ streams }: Run, { batch, end }: Query): boolean {
  const stream = streams.find(({ id }) => id === batch?.streamId);
  const isLast = stream !== undefined && end >= (stream.batches.at(-1)?.end ?? 0);
  return isLast && stream.isStopped;
}

class Tracer {
  readonly incidents = new Map<string, Incident>();
  private readonly ofExecutor = new Map<string, Incident>();
  private readonly ofFailure = new Map<TaskFailure, Incident>();
  private readonly failedStages: Stage[];

  constructor(private readonly run: Run) {
    this.failedStages = run.stages.filter(({ failures }) => failures.length > 0);
  }

  exception(stage: Stage, failure: TaskFailure): void {
    const root = failure.causes.at(-1) ?? "";
    const telling = failure.causes.findLast(causeOfError) ?? root;
    const cause = causeOfError(telling) ?? errorCause(root);
    const incident = this.incident(cause, telling, failure.firstTime, stage.profile ?? "executors");
    this.count(incident, stage, failure);
    for (const id of failure.executorIds) {
      if (incident.cause.killsExecutors) this.ofExecutor.set(id, incident);
    }
  }

  removal({ id, removedReason: reason, end, profile }: Executor): void {
    if (reason === undefined || HARMLESS_REMOVAL.test(reason) || end >= this.run.app.end || end < this.run.app.start)
      return;
    if (causeOfLoss(reason) || this.ofExecutor.has(id)) this.executorLoss(id, reason, end, profile ?? "executors");
  }

  lostWithExecutor(stage: Stage, failure: TaskFailure): void {
    const [incident] = failure.executorIds.map((id) =>
      this.executorLoss(id, failure.causes[0] ?? "", failure.firstTime, stage.profile ?? "executors"),
    );
    if (incident) this.count(incident, stage, failure);
  }

  failedFetch(stage: Stage, failure: TaskFailure): void {
    const place = stage.profile ?? "executors";
    // A fetch that names its own cause, such as the reader's direct buffers, follows from no loss.
    const telling = failure.causes.findLast(causeOfError);
    const own = telling === undefined ? undefined : causeOfError(telling);
    if (own && telling) {
      this.count(this.incident(own, telling, failure.firstTime, place), stage, failure);
      return;
    }
    const executorLosses = [...this.incidents.values()].filter(
      ({ lostExecutors, firstTime }) => lostExecutors.size > 0 && firstTime <= failure.firstTime + NOTICE_MS,
    );
    const source =
      failure.executorIds.map((id) => this.ofExecutor.get(id)).find(Boolean) ??
      largestBy(executorLosses, (each) => each.lostExecutors.size);
    const text = failure.causes.at(-1) ?? "";
    if (source) source.followOnErrors += failure.count;
    this.count(source ?? this.incident(FETCH_FAILED, text, failure.firstTime, place), stage, failure);
  }

  failedJob(job: Job): void {
    const [text = ""] = (job.failure ?? "").split(/\n\s+at |\n\nDriver stacktrace/, 1);
    const failures = this.failedStages
      .filter((stage) => stage.status !== "succeeded" && job.stageIds.includes(stage.id))
      .flatMap((stage) => stage.failures);
    // Spark quotes the last failure, which is the one that ended the job.
    const quoted = failures.find(({ causes }) => text.includes(causes[0]?.slice(0, 60) ?? ""));
    // Spark 4 passes some errors on in other words. A limit that the driver enforces is no task's failure.
    const byTask = /failed \d+ times|maximum allowable number/.test(text) || !causeOfError(text);
    const blamed = quoted ?? (byTask ? largestBy(failures, ({ count }) => count) : undefined);
    const incident =
      (blamed && this.ofFailure.get(blamed)) ??
      this.reported(text.replace(/^Job aborted due to stage failure: /, ""), job.end, job);
    incident.failedJobs.push(job);
  }

  /** A query can fail with no failed job: while it is planned, or while the driver builds a broadcast. */
  failedQueries(): void {
    const explained = new Set(this.run.jobs.filter(hasFailed).map(({ queryId }) => queryId));
    for (const query of this.run.queries) {
      const { id, failure, end } = query;
      if (
        failure === undefined ||
        explained.has(id) ||
        /Job aborted/.test(failure) ||
        // Stopping a stream interrupts the batch that it is running, with whatever error its sink makes of that.
        wasStopped(this.run, query) ||
        failure.startsWith("java.lang.InterruptedException") ||
        CANCELLED.test(failure.slice(0, 200))
      )
        continue;
      this.reported(failure.split("\n", 1)[0] ?? "", end).failedQueries.push(query);
    }
  }

  /** A stream also fails on the driver: in its source, its checkpoint or its foreachBatch function. */
  failedStreams(): void {
    const incidents = [...this.incidents.values()];
    const failed = incidents.flatMap(({ failedJobs, failedQueries }) => [...failedJobs, ...failedQueries]);
    for (const { id, failure, batches } of this.run.streams) {
      const since = batches.at(-1)?.end ?? 0;
      const isExplained = failed.some(({ batch, end }) => batch?.streamId === id && end >= since);
      if (failure === undefined || isExplained || isStop(failure)) continue;
      const incident = this.reported(failure.split("\n", 1)[0] ?? "", Math.max(since, this.run.app.start));
      incident.failedStreams = (incident.failedStreams ?? 0) + 1;
    }
  }

  /** An exit code that no failed job or query explains. */
  failedDriver(exitCode: number): void {
    const incidents = [...this.incidents.values()];
    if (
      incidents.some(
        ({ failedJobs, failedQueries, failedStreams }) => failedJobs.length + failedQueries.length > 0 || failedStreams,
      )
    )
      return;
    const process = ranOn(this.run) === "yarn" ? "application-master" : "driver";
    const losses = incidents.filter(({ lostExecutors, cause }) => lostExecutors.size > 0 && !cause.external);
    const gaveUp = meaningOfExit(exitCode, process) === "executor-failures";
    const text = `The application ended with exit code ${exitCode}.`;
    const incident =
      (gaveUp && largestBy(losses, ({ lostExecutors }) => lostExecutors.size)) ||
      this.incident(causeOfDriverFailure(text, process), text, this.run.app.end, "driver");
    incident.exitCode = exitCode;
  }

  /** An error that no failed task accounts for. It is the driver's, unless it quotes a task that the log lacks. */
  private reported(text: string, time: number, job?: Job): Incident {
    if (!/Lost task|FetchFailed/.test(text))
      return this.incident(onDriver(causeOfError(text)) ?? errorCause(text), text, time, "driver");
    const stage = this.run.stages.findLast(({ id, status }) => status === "failed" && job?.stageIds.includes(id));
    return this.incident(causeOf(text) ?? errorCause(text), text, time, stage?.profile ?? "executors");
  }

  private executorLoss(id: string, reason: string, time: number, place: Place): Incident {
    const cause = causeOfLoss(reason, javaOptionsOf(this.run.conf, "executor")) ?? LOST_EXECUTOR;
    // An executor that threw an OutOfMemoryError ends itself, and is then reported only with an exit code.
    const isVague = cause === LOST_EXECUTOR || cause.exit !== undefined;
    const earlier = this.ofExecutor.get(id) ?? (cause.exit === "out-of-memory" ? this.thrownOn(place) : undefined);
    const incident = (isVague && earlier) || this.incident(cause, reason, time, place);
    incident.lostExecutors.add(id);
    this.ofExecutor.set(id, incident);
    return incident;
  }

  /** The kind of OutOfMemoryError that tasks on other executors reported. */
  private thrownOn(place: Place): Incident | undefined {
    const thrown = [...this.incidents.values()].filter((each) => each.cause.isOutOfMemoryError && each.place === place);
    return thrown.find(({ cause }) => cause.id === "heap") ?? thrown[0];
  }

  private incident(cause: FailureCause, text: string, time: number, where: Place): Incident {
    // Only the fix for a lack of memory depends on where it happened.
    const place = cause.memory || typeof where === "string" ? where : "executors";
    const placeKey = cause.memory && (typeof place === "string" ? place : place.id);
    const key = [cause.id, cause.id === "executor-lost" && cause.exit, placeKey].join(" ");
    const incident = this.incidents.get(key) ?? {
      place,
      cause,
      text,
      firstTime: time,
      tasks: new Map(),
      followOnErrors: 0,
      lostExecutors: new Set(),
      failedJobs: [],
      failedQueries: [],
    };
    incident.firstTime = Math.min(incident.firstTime, time);
    this.incidents.set(key, incident);
    return incident;
  }

  private count(incident: Incident, stage: Stage, failure: TaskFailure): void {
    incident.tasks.set(stage, (incident.tasks.get(stage) ?? 0) + failure.count);
    this.ofFailure.set(failure, incident);
  }
}

/** The log holds only a sample of the stage's tasks, as one part of a rolled log does. */
export function lacksMostTasks({ hasAllTasks }: Run, { status, tasks, plannedTasks }: Stage): boolean {
  return !hasAllTasks && status === "succeeded" && tasks.count < plannedTasks / 2;
}
