import { NS_PER_MS } from "../../base/format.ts";
import type { PlanNode, Query } from "../../run/model.ts";
import { utf8 } from "../bytes.ts";
import type { ApplicationEvents, SettingPairs } from "./application.ts";
import { restoreDroppedStages } from "./dropped-stages.ts";
import { amount, amounts, type Handlers, type Json, list, object, required, text, textEntries } from "./json.ts";
import type { StreamEvents } from "./streams/streams.ts";
import { withOwnErrorFirst } from "./task-failure.ts";

const PACKAGE = "org.apache.spark.sql.execution.ui";
export const PLAN_UPDATE = `${PACKAGE}.SparkListenerSQLAdaptiveExecutionUpdate`;

/** Real plans nest a few dozen deep. What lies below this is left out. */
export const DEEPEST_PLAN = 500;

/** Turning a join into a broadcast also shortens a plan, so the last plan that shrank may not be the emptied one. */
const SHRUNK_PLANS_KEPT = 4;

interface MetricBinding {
  node: PlanNode;
  name: string;
  divisor: number;
}

interface QueryRecord {
  query: Query;
  settings: SettingPairs;
  /** A reused exchange repeats its operators, so one accumulator may feed several. */
  bindings: Map<number, MetricBinding[]>;
  /** The latest plan, until the query ends: as an event, or as a line that nobody has parsed yet. */
  latest: Json | Uint8Array | undefined;
  /** The last few plans that a shorter one replaced, newest first. They may hold stages that AQE then dropped. */
  shrunk: Uint8Array[];
}

const SAVE = "Execute SaveIntoDataSourceCommand";
const DELTA_SAVE =
  /SaveIntoDataSourceCommand(?:\nArguments:)? ([\w.]+DeltaDataSource@\w+), .{0,2000}?\b(path(?:=| -> )[^\s,\])]+)/;

/** An event's plan. That of a save says where to only in its description, whose other options may be secrets. */
function withDeltaTarget({ sparkPlanInfo, physicalPlanDescription }: Json): unknown {
  const info = object(sparkPlanInfo);
  const [, source, path] = (info.simpleString === SAVE && DELTA_SAVE.exec(text(physicalPlanDescription) ?? "")) || [];
  return path ? { ...info, simpleString: `${SAVE} ${source}, [${path.replace(" -> ", "=")}]` } : sparkPlanInfo;
}

export class QueryEvents {
  unreadablePlans = 0;
  hasTooDeepPlan = false;
  private readonly queries = new Map<number, QueryRecord>();

  constructor(
    private readonly application: ApplicationEvents,
    private readonly accumulators: Map<number, number>,
    private readonly streams: StreamEvents,
  ) {}

  readonly handlers: Handlers = {
    [`${PACKAGE}.SparkListenerSQLExecutionStart`]: (event) => {
      const id = required(amount(event.executionId));
      const start = required(this.application.time(event.time));
      const rootId = amount(event.rootExecutionId);
      const settings = this.application.sessionSettings(event.modifiedConfigs);
      const query: Query = {
        id,
        rootId: rootId === id ? undefined : rootId,
        batch: this.streams.batchDescribedBy(event.description) ?? this.queries.get(rootId ?? id)?.query.batch,
        description: this.application.description(event.description) ?? "",
        origin: this.application.origin(event.details),
        start,
        end: start,
        status: "unfinished",
        failure: undefined,
        plan: undefined,
        stages: [],
      };
      this.queries.set(id, { query, settings, bindings: new Map(), latest: event, shrunk: [] });
    },
    [PLAN_UPDATE]: (event) => this.replacePlan(required(amount(event.executionId)), event),
    [`${PACKAGE}.SparkListenerSQLExecutionEnd`]: (event) => {
      const record = this.queries.get(required(amount(event.executionId)));
      const end = this.application.time(event.time);
      if (!record) return;
      record.query.end = Math.max(record.query.start, end ?? 0);
      record.query.failure = this.application.safeText(withOwnErrorFirst(event.errorMessage)) || undefined;
      record.query.status = record.query.failure ? "failed" : "succeeded";
      this.readPlan(record);
    },
    [`${PACKAGE}.SparkListenerDriverAccumUpdates`]: (event) => {
      for (const [id, value] of list(event.accumUpdates).map(amounts)) {
        if (id !== undefined && value !== undefined) this.accumulators.set(id, value);
      }
    },
  };

  /** AQE logs the whole plan after every stage, and as a rule only the last is worth parsing. */
  replacePlan(id: number, update: Json | Uint8Array): void {
    const record = this.queries.get(id);
    if (!record) return;
    const { latest } = record;
    if (latest instanceof Uint8Array && update instanceof Uint8Array && update.length < latest.length)
      record.shrunk = [latest, ...record.shrunk].slice(0, SHRUNK_PLANS_KEPT);
    record.latest = update;
  }

  /** Drops these executions, and those without a job of their own that a batch had ended by `time`. */
  drop(ids: ReadonlySet<number | undefined>, time: number, withJobs: ReadonlySet<number | undefined>): void {
    const roots = new Set([...withJobs].map((id) => this.queries.get(id ?? Number.NaN)?.query.rootId));
    for (const [id, { query, bindings }] of this.queries) {
      const isPast = query.batch && query.status === "succeeded" && query.start <= time;
      if (withJobs.has(id) || roots.has(id) || !(ids.has(id) || isPast)) continue;
      this.queries.delete(id);
      for (const each of bindings.keys()) this.accumulators.delete(each);
    }
  }

  finish(logEnd: number): Map<number, QueryRecord> {
    for (const record of this.queries.values()) {
      this.readPlan(record);
      if (record.query.status === "unfinished") record.query.end = Math.max(record.query.start, logEnd);
      for (const [id, bindings] of record.bindings) {
        const value = this.accumulators.get(id);
        if (value !== undefined) for (const { node, name, divisor } of bindings) node.metrics[name] = value / divisor;
      }
    }
    return this.queries;
  }

  private readPlan(record: QueryRecord): void {
    const { latest, shrunk } = record;
    if (!latest) return;
    record.latest = undefined;
    record.shrunk = [];
    record.bindings.clear();
    const event = latest instanceof Uint8Array ? this.parse(latest) : latest;
    const info = withDeltaTarget(event);
    const earlier = (): Json[] => shrunk.map((line) => object(this.parse(line).sparkPlanInfo));
    if (shrunk.length > 0) restoreDroppedStages(object(info), earlier);
    record.query.plan = info ? this.planNode(object(info), record.bindings, 0) : undefined;
  }

  private parse(line: Uint8Array): Json {
    try {
      return object(JSON.parse(utf8(line)));
    } catch {
      this.unreadablePlans++;
      return {};
    }
  }

  private planNode(info: Json, bindings: QueryRecord["bindings"], depth: number): PlanNode {
    const safe = (value: unknown): string => this.application.safeText(value) ?? "";
    const children = depth < DEEPEST_PLAN ? list(info.children) : [];
    this.hasTooDeepPlan ||= children.length < list(info.children).length;
    const node: PlanNode = {
      id: amount(object(list(info.metrics)[0]).accumulatorId),
      name: safe(info.nodeName).trim(),
      text: safe(info.simpleString),
      metadata: Object.fromEntries(textEntries(info.metadata).map(([key, value]) => [safe(key), safe(value)])),
      metrics: {},
      children: children.map((child) => this.planNode(object(child), bindings, depth + 1)),
    };
    for (const metric of list(info.metrics).map(object)) {
      const id = amount(metric.accumulatorId);
      // Spark 2 describes the display in the name.
      const name = this.application.safeText(metric.name)?.replace(/(?: total)? \(min, med, max.*$/, "");
      // The total of an average means nothing.
      if (id === undefined || name === undefined || metric.metricType === "average") continue;
      const binding = { node, name, divisor: metric.metricType === "nsTiming" ? NS_PER_MS : 1 };
      const known = bindings.get(id);
      if (known) known.push(binding);
      else bindings.set(id, [binding]);
    }
    return node;
  }
}
