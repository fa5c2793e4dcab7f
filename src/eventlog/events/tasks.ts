import { TaskOutcome, type TaskTable } from "../../run/tasks.ts";
import type { ApplicationEvents } from "./application.ts";
import type { ExecutorEvents, ExecutorRecord } from "./executors.ts";
import { IncompleteEvent, type Json, object, text } from "./json.ts";
import type { StageEvents, StageRecord } from "./stages.ts";
import { noteFailure } from "./task-failure.ts";
import { FIELD_PATHS, Field, type TaskFields, taskFields } from "./task-fields.ts";
import { TaskRows } from "./task-rows.ts";

const OUTCOMES = new Map<unknown, number>([
  ["Success", TaskOutcome.succeeded],
  ["TaskKilled", TaskOutcome.killed],
  ["TaskCommitDenied", TaskOutcome.killed],
]);

interface RunningTask {
  stage: StageRecord;
  executor: ExecutorRecord;
  launchTime: number;
  partition: number;
  speculative: number;
}

export class TaskEvents {
  rows = new TaskRows();
  endsWithoutStart = 0;
  private readonly running = new Map<number, RunningTask>();

  constructor(
    private readonly application: ApplicationEvents,
    private readonly executors: ExecutorEvents,
    private readonly stages: StageEvents,
  ) {}

  /** Takes a parsed start or end. Returns its fields if they are all that matters of it. */
  parsed(event: Json, isEnd: boolean): TaskFields | undefined {
    const info = object(event["Task Info"]);
    const fields = taskFields(event, this.executors.codeOf);
    if (Number.isNaN(fields[Field.stage])) throw new IncompleteEvent();
    const executor = this.executors.named(text(info["Executor ID"]) ?? "unknown", info.Host);
    if (!isEnd) {
      this.start(fields, executor);
      return fields;
    }
    const reason = object(event["Task End Reason"]).Reason;
    // It repeats a task that had succeeded, to say that its output was lost.
    if (reason === "Resubmitted") return undefined;
    const outcome = OUTCOMES.get(reason) ?? TaskOutcome.failed;
    const stage = this.end(fields, executor, outcome);
    if (outcome === TaskOutcome.failed) noteFailure(stage.failures, event, this.application);
    return outcome === TaskOutcome.succeeded ? fields : undefined;
  }

  /** Takes a start or a successful end by its fields alone. False if they are not enough. */
  matched(fields: TaskFields, isEnd: boolean): boolean {
    const executor = this.executors.withCode(fields[Field.executor] as number);
    if (executor?.host === undefined) return false;
    if (isEnd) this.end(fields, executor, TaskOutcome.succeeded);
    else this.start(fields, executor);
    return true;
  }

  private start(fields: TaskFields, executor: ExecutorRecord): void {
    this.running.set(fields[Field.task] as number, {
      stage: this.launched(fields, executor),
      executor,
      launchTime: fields[Field.launchTime] as number,
      partition: fields[Field.partition] as number,
      speculative: fields[Field.speculative] as number,
    });
  }

  private end(fields: TaskFields, executor: ExecutorRecord, outcome: number): StageRecord {
    if (!this.running.delete(fields[Field.task] as number)) this.endsWithoutStart++;
    const stage = this.launched(fields, executor);
    stage.lastFinish = Math.max(stage.lastFinish, this.application.time(fields[Field.finishTime]) ?? 0);
    const { peaks } = executor;
    for (let kind = 0; kind < peaks.length; kind++) {
      const sample = fields[Field.firstPeak + kind] as number;
      if (sample > (peaks[kind] as number)) peaks[kind] = sample;
    }
    this.rows.add(stage.index, this.executors.indexOf(executor), outcome, fields);
    return stage;
  }

  private launched(fields: TaskFields, executor: ExecutorRecord): StageRecord {
    const stage = this.stages.find(fields[Field.stage] as number, fields[Field.stageAttempt] || 0);
    const time = this.application.time(fields[Field.launchTime]) ?? Number.POSITIVE_INFINITY;
    if (time < stage.firstLaunch) stage.firstLaunch = time;
    if (time < executor.firstLaunch) executor.firstLaunch = time;
    return stage;
  }

  /** Takes out the tasks of some stages, and gives them. The other stages are numbered as `StageEvents.drop` will. */
  drop(gone: ReadonlySet<StageRecord>): [StageRecord, TaskTable][] {
    const { stages } = this.stages;
    const { byStage } = this.rows.finish(stages.length);
    const tableOf = ({ index }: StageRecord): TaskTable => byStage[index] as TaskTable;
    this.rows = this.rows.withOnly(stages.filter((stage) => !gone.has(stage)).map(tableOf));
    for (const [id, { stage }] of this.running) if (gone.has(stage)) this.running.delete(id);
    return [...gone].map((stage) => [stage, tableOf(stage)]);
  }

  /** Adds the tasks that never ended. Each ran until its stage, its executor or the log did. */
  closeRunning(logEnd: number): void {
    const fields = new Float64Array(FIELD_PATHS.length).fill(Number.NaN);
    for (const { stage, executor, launchTime, partition, speculative } of this.running.values()) {
      fields[Field.launchTime] = launchTime;
      fields[Field.finishTime] = Math.min(stage.completed ?? logEnd, executor.removed ?? logEnd);
      fields[Field.partition] = partition;
      fields[Field.speculative] = speculative;
      this.rows.add(stage.index, this.executors.indexOf(executor), TaskOutcome.unfinished, fields);
    }
  }
}
