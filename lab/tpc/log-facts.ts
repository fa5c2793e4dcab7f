import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";

// Reads the event log without sparkwright's reader, so that a bug there cannot also be in the ground truth.

export interface TaskSpan {
  stage: number;
  start: number;
  end: number;
}

export interface LoggedStage {
  /** The description of its SQL execution. */
  query: string;
  /** The names of the scans among its RDDs, such as "Scan parquet spark_catalog.tpch.orders". */
  scans: string[];
}

export interface LogFacts {
  /** In order of launch. */
  tasks: TaskSpan[];
  /** The stages that Spark submitted, by id. */
  stages: Map<number, LoggedStage>;
}

function scansOf(rdds: readonly { Scope?: string }[]): string[] {
  const operators = rdds.map(({ Scope }): string => (Scope ? JSON.parse(Scope).name : ""));
  return [...new Set(operators.filter((name) => name.startsWith("Scan parquet ")))];
}

export async function readLogFacts(eventLog: string): Promise<LogFacts> {
  const descriptions = new Map<string, string>();
  const stages = new Map<number, LoggedStage>();
  const tasks: TaskSpan[] = [];
  for await (const line of createInterface({ input: createReadStream(eventLog) })) {
    const event = JSON.parse(line);
    if (event.Event.endsWith("SparkListenerSQLExecutionStart")) {
      descriptions.set(String(event.executionId), event.description);
    } else if (event.Event === "SparkListenerStageSubmitted") {
      const query = descriptions.get(event.Properties["spark.sql.execution.id"]) ?? "";
      stages.set(event["Stage Info"]["Stage ID"], { query, scans: scansOf(event["Stage Info"]["RDD Info"]) });
    } else if (event.Event === "SparkListenerTaskEnd") {
      const info = event["Task Info"];
      tasks.push({ stage: event["Stage ID"], start: info["Launch Time"], end: info["Finish Time"] });
    }
  }
  return { stages, tasks: tasks.sort((a, b) => a.start - b.start) };
}
