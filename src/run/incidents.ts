import {
  causeOfLoss,
  DRIVER_HEAP,
  errorCause,
  type FailureCause,
  FETCH_FAILED,
  HEAP,
  knownCause,
  LOST_EXECUTOR,
} from "./failure-causes.ts";
import type { Executor, Job, Query, Run, Stage, TaskFailure } from "./model.ts";
import { largestBy } from "./numbers.ts";

/** The driver may learn of a loss this long after others have failed to fetch from the failed executor. */
const NOTICE_MS = 150_000;
const SHUTDOWN_MS = 5000;
const CANCELLED =
  /\b(?:Job|Stage) (?:\d+ )?cancelled|SPARK_JOB_CANCELLED|SparkContext (?:was|has been) shut ?down|killed via Web UI/;
const HARMLESS_REMOVAL =
  /killed by (?:the )?driver|dynamic allocation|explicit termination request|exited with code 0/i;

/** A root cause, with everything that it brought down. */
export interface Incident {
  cause: FailureCause;
  /** The error, as first seen. */
  text: string;
  firstTime: number;
  /** Failed task attempts, follow-on errors included. */
  tasks: Map<Stage, number>;
  followOnErrors: number;

  lostExecutors: Set<string>;
  failedJobs: Job[];
  failedQueries: Query[];
}

export function isCancellation(job: Job): boolean {
  return CANCELLED.test(job.failure?.slice(0, 200) ?? "") && !/stage failure/.test(job.failure ?? "");
}

export function failedEarly({ jobs }: Run): boolean {
  const last = jobs.at(-1);
  return last?.status === "failed" && !isCancellation(last);
}

/** Traces every failure in a run to its root cause. */
export function incidentsOf(run: Run): Incident[] {
  const tracer = new Tracer(run);
  const failures = run.stages
    .flatMap((stage) => stage.failures.map((failure) => ({ stage, failure })))
    .filter(({ stage, failure }) => !failedInShutdown(run, stage, failure))
    .sort((a, b) => a.failure.firstTime - b.failure.firstTime);
  const ofKind = (...kinds: TaskFailure["kind"][]): typeof failures =>
    failures.filter(({ failure }) => kinds.includes(failure.kind));
  // In this order, so that each kind can be recognised as a follow-on error of one before it.
  for (const { stage, failure } of ofKind("exception", "other")) tracer.exception(stage, failure);
  for (const executor of run.executors) tracer.removal(executor);
  for (const { stage, failure } of ofKind("executor-lost")) tracer.lostWithExecutor(stage, failure);
  for (const { stage, failure } of ofKind("fetch-failed")) tracer.failedFetch(stage, failure);
  for (const job of run.jobs) if (job.status === "failed" && !isCancellation(job)) tracer.failedJob(job);
  tracer.failedQueries();
  return [...tracer.incidents.values()];
}

/** A shutdown closes file systems and connections under the tasks that still run. */
function failedInShutdown({ app }: Run, { job }: Stage, { firstTime, causes }: TaskFailure): boolean {
  const cutShort = job !== undefined && (job.status === "unfinished" || isCancellation(job));
  return app.hasEnd && cutShort && firstTime >= app.end - SHUTDOWN_MS && !causes.some(knownCause);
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
    const telling = failure.causes.findLast(knownCause) ?? root;
    const incident = this.incident(knownCause(telling) ?? errorCause(root), telling, failure.firstTime);
    this.count(incident, stage, failure);
    for (const id of failure.executorIds) {
      if (incident.cause.killsExecutors) this.ofExecutor.set(id, incident);
    }
  }

  removal({ id, removedReason: reason, end }: Executor): void {
    if (reason === undefined || HARMLESS_REMOVAL.test(reason) || end >= this.run.app.end || end < this.run.app.start)
      return;
    const cause = causeOfLoss(reason);
    if (cause || this.ofExecutor.has(id) || LOST_EXECUTOR.pattern.test(reason)) this.executorLoss(id, reason, end);
  }

  lostWithExecutor(stage: Stage, failure: TaskFailure): void {
    const [incident] = failure.executorIds.map((id) =>
      this.executorLoss(id, failure.causes[0] ?? "", failure.firstTime),
    );
    if (incident) this.count(incident, stage, failure);
  }

  failedFetch(stage: Stage, failure: TaskFailure): void {
    const executorLosses = [...this.incidents.values()].filter(
      ({ lostExecutors, firstTime }) => lostExecutors.size > 0 && firstTime <= failure.firstTime + NOTICE_MS,
    );
    const source =
      failure.executorIds.map((id) => this.ofExecutor.get(id)).find(Boolean) ??
      largestBy(executorLosses, (each) => each.lostExecutors.size);
    const text = failure.causes.at(-1) ?? "";
    if (source) source.followOnErrors += failure.count;
    this.count(source ?? this.incident(knownCause(text) ?? FETCH_FAILED, text, failure.firstTime), stage, failure);
  }

  failedJob(job: Job): void {
    const [text = ""] = (job.failure ?? "").split(/\n\s+at |\n\nDriver stacktrace/, 1);
    const failures = this.failedStages
      .filter((stage) => stage.status !== "succeeded" && job.stageIds.includes(stage.id))
      .flatMap((stage) => stage.failures);
    // Spark quotes the last failure, which is the one that ended the job.
    const quoted = failures.find(({ causes }) => text.includes(causes[0]?.slice(0, 60) ?? ""));
    // Spark 4 passes some errors on in other words. A limit that the driver enforces is no task's failure.
    const byTask = /failed \d+ times|maximum allowable number/.test(text) || !knownCause(text);
    const blamed = quoted ?? (byTask ? largestBy(failures, ({ count }) => count) : undefined);
    const incident =
      (blamed && this.ofFailure.get(blamed)) ??
      this.onDriver(text.replace(/^Job aborted due to stage failure: /, ""), job.end);
    incident.failedJobs.push(job);
  }

  /** A query can fail with no failed job: while it is planned, or while the driver builds a broadcast. */
  failedQueries(): void {
    const explained = new Set(
      this.run.jobs.filter((job) => job.status === "failed" && !isCancellation(job)).map(({ queryId }) => queryId),
    );
    for (const query of this.run.queries) {
      const { id, failure, end } = query;
      if (
        failure === undefined ||
        explained.has(id) ||
        /Job aborted/.test(failure) ||
        // Stopping a stream interrupts the batch that it is running.
        failure.startsWith("java.lang.InterruptedException") ||
        CANCELLED.test(failure.slice(0, 200))
      )
        continue;
      this.onDriver(failure.split("\n", 1)[0] ?? "", end).failedQueries.push(query);
    }
  }

  private onDriver(text: string, time: number): Incident {
    const cause = knownCause(text) ?? errorCause(text);
    return this.incident(cause === HEAP && !/Lost task/.test(text) ? DRIVER_HEAP : cause, text, time);
  }

  private executorLoss(id: string, reason: string, time: number): Incident {
    const named = causeOfLoss(reason);
    // On YARN an executor that ran out of heap kills itself, and is reported only with the signal's exit code.
    const incident = named
      ? this.incident(named, reason, time)
      : (this.ofExecutor.get(id) ?? this.incident(LOST_EXECUTOR, reason, time));
    incident.lostExecutors.add(id);
    this.ofExecutor.set(id, incident);
    return incident;
  }

  private incident(cause: FailureCause, text: string, time: number): Incident {
    const incident = this.incidents.get(cause.id) ?? {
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
    this.incidents.set(cause.id, incident);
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
