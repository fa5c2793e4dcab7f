// Writes event logs in Spark's shape from a short description, for the cases that a table of tests needs.

export const MIB = 2 ** 20;
export const GIB = 2 ** 30;
export const START = 1_700_000_000_000;
const SQL = "org.apache.spark.sql.execution.ui.SparkListenerSQL";

export const times = (count, task) =>
  Array.from({ length: count }, (_, index) => (typeof task === "function" ? task(index) : task));

/** A plan node. `metrics` maps Spark's names to values. */
export const node = (name, text = name, metrics = {}, children = [], metadata = {}) => ({
  name,
  text,
  metrics,
  children,
  metadata,
});

export class SyntheticLog {
  events = [];
  now = START;
  #ids = { stage: 0, job: 0, task: 0, query: 0, rdd: 0, accumulator: 0 };
  #slots = [];
  #query;

  constructor({
    version = "3.5.1",
    conf = {},
    executors = 2,
    cores = 2,
    name = "job",
    id = "application_1_0001",
    attempt,
    startupMs = 1000,
  } = {}) {
    const settings = {
      "spark.master": "yarn",
      "spark.executor.cores": `${cores}`,
      "spark.executor.instances": `${executors}`,
      "spark.executor.memory": "4g",
      ...conf,
    };
    this.add("SparkListenerLogStart", { "Spark Version": version });
    this.add("SparkListenerEnvironmentUpdate", { "Spark Properties": settings });
    this.add("SparkListenerApplicationStart", {
      "App Name": name,
      "App ID": id,
      Timestamp: START,
      "App Attempt ID": attempt,
    });
    const ids = settings["spark.master"].startsWith("local[")
      ? ["driver"]
      : times(executors, (index) => `${index + 1}`);
    for (const executor of ids) this.addExecutor(executor, startupMs, cores);
    this.now = START + startupMs + 1000;
  }

  add(name, fields) {
    this.events.push({ Event: name, ...fields });
    return this;
  }

  wait(ms) {
    this.now += ms;
    return this;
  }

  /** It is ready `delayMs` from now. */
  addExecutor(executor, delayMs, cores = 2) {
    this.#slots.push(...times(cores, () => ({ executor, free: this.now + delayMs })));
    return this.add("SparkListenerExecutorAdded", {
      Timestamp: this.now + delayMs,
      "Executor ID": executor,
      "Executor Info": { Host: `host-${executor}`, "Total Cores": cores },
    });
  }

  /** Runs a stage that caches an RDD of eight partitions, of which `blocks` stay in memory. */
  cache(tasks, { blocks = 8, bytes = MIB } = {}) {
    this.readCache(tasks);
    for (let block = 0; block < blocks; block++) this.#block(block, bytes);
    return this;
  }

  readCache(tasks) {
    return this.stage(tasks, {
      rdds: [
        { "RDD ID": 1000, "Number of Partitions": 8, "Storage Level": { "Use Memory": true, Deserialized: true } },
      ],
    });
  }

  evict(blocks) {
    for (let block = 0; block < blocks; block++) this.#block(block, 0);
    return this;
  }

  #block(block, bytes) {
    this.add("SparkListenerBlockUpdated", {
      "Block Updated Info": {
        "Block ID": `rdd_1000_${block}`,
        "Storage Level": { "Use Memory": bytes > 0 },
        "Memory Size": bytes,
      },
    });
  }

  removeExecutor(id, reason) {
    this.#slots = this.#slots.filter(({ executor }) => executor !== id);
    return this.add("SparkListenerExecutorRemoved", {
      Timestamp: this.now,
      "Executor ID": id,
      "Removed Reason": reason,
    });
  }

  /** Runs `body`'s stages inside a SQL execution. A stage names the nodes of `plan` that it ran as `nodes`. */
  query(plan, body, { error = "", settings = {}, description = "query" } = {}) {
    const info = (each) => {
      each.accumulators = Object.entries({ "number of output rows": 1, ...each.metrics }).map(([name, value]) => ({
        name,
        value,
        id: this.#ids.accumulator++,
      }));
      const metrics = each.accumulators.map(({ name, id }) => ({ name, accumulatorId: id, metricType: "sum" }));
      this.#driverUpdates.push(...each.accumulators.map(({ id, value }) => [id, value]));
      return {
        nodeName: each.name,
        simpleString: each.text,
        metadata: each.metadata,
        metrics,
        children: each.children.map(info),
      };
    };
    const executionId = this.#ids.query++;
    this.#query = executionId;
    this.add(`${SQL}ExecutionStart`, {
      executionId,
      description,
      sparkPlanInfo: info(plan),
      time: this.now,
      modifiedConfigs: settings,
    });
    body(this);
    this.#query = undefined;
    this.add("org.apache.spark.sql.execution.ui.SparkListenerDriverAccumUpdates", {
      executionId,
      accumUpdates: this.#driverUpdates.splice(0),
    });
    return this.add(`${SQL}ExecutionEnd`, { executionId, time: this.now, errorMessage: error });
  }
  #driverUpdates = [];

  /** One job of one stage, whose tasks take the first free slot. `after` makes the previous stages its parents. */
  stage(
    tasks,
    {
      name = "count at job.py:7",
      rdds = ["MapPartitionsRDD"],
      nodes = [],
      after = 0,
      failure,
      description,
      stack,
      properties: own,
    } = {},
  ) {
    const id = this.#ids.stage++;
    const job = this.#ids.job++;
    const rddInfo = (rdd) => ({ "RDD ID": this.#ids.rdd++, ...(typeof rdd === "string" ? { Name: rdd } : rdd) });
    const planned = tasks.filter(({ reason }) => !reason).length || tasks.length;
    const info = {
      "Stage ID": id,
      "Stage Attempt ID": 0,
      "Stage Name": name,
      Details: stack?.join("\n"),
      "Number of Tasks": planned,
      "RDD Info": rdds.map(rddInfo),
      "Parent IDs": times(after, (back) => id - 1 - back),
      "Submission Time": this.now,
    };
    const properties = {
      "spark.sql.execution.id": this.#query?.toString(),
      "spark.job.description": description,
      ...own,
    };
    this.add("SparkListenerJobStart", {
      "Job ID": job,
      "Submission Time": this.now,
      "Stage IDs": [id],
      Properties: properties,
    });
    this.add("SparkListenerStageSubmitted", { "Stage Info": info });
    const submitted = this.now;
    for (const [index, task] of tasks.entries()) this.#task(id, index, task, submitted);
    const accumulables = nodes
      .flatMap((each) => each.accumulators)
      .map(({ id, value }) => ({ ID: id, Value: `${value}` }));
    this.add("SparkListenerStageCompleted", {
      "Stage Info": { ...info, "Completion Time": this.now, "Failure Reason": failure, Accumulables: accumulables },
    });
    const result = failure ? { Result: "JobFailed", Exception: { Message: failure } } : { Result: "JobSucceeded" };
    return this.add("SparkListenerJobEnd", { "Job ID": job, "Completion Time": this.now, "Job Result": result });
  }

  #task(stage, index, task, submitted) {
    const slots = this.#slots.filter(({ executor }) => (task.executor ?? executor) === executor);
    const slot = slots.reduce((first, each) => (each.free < first.free ? each : first));
    const launch = Math.max(submitted, slot.free);
    const ms = Math.round((task.ms ?? 1000) * (task.slowdown?.[slot.executor] ?? 1));
    slot.free = launch + ms;
    this.now = Math.max(this.now, slot.free);
    const info = {
      "Task ID": this.#ids.task++,
      Index: task.index ?? index,
      "Launch Time": launch,
      "Executor ID": slot.executor,
      Host: `host-${slot.executor}`,
      Speculative: task.speculative ?? false,
    };
    const where = { "Stage ID": stage, "Stage Attempt ID": 0 };
    const runMs = task.runMs ?? ms;
    this.add("SparkListenerTaskStart", { ...where, "Task Info": { ...info, "Finish Time": 0, Accumulables: [] } });
    this.add("SparkListenerTaskEnd", {
      ...where,
      "Task End Reason": task.reason ?? { Reason: "Success" },
      "Task Info": { ...info, "Finish Time": slot.free, Accumulables: [] },
      "Task Executor Metrics": { JVMHeapMemory: task.heap ?? 0, OnHeapStorageMemory: task.storage ?? 0 },
      "Task Metrics": {
        "Executor Deserialize Time": task.deserializeMs ?? 0,
        "Executor Run Time": runMs,
        "Executor CPU Time": Math.round((task.cpuShare ?? 0.9) * runMs * 1e6),
        "Peak Execution Memory": task.peak ?? 0,
        "Result Size": task.result ?? 1000,
        "JVM GC Time": task.gcMs ?? 0,
        "Memory Bytes Spilled": 3 * (task.spill ?? 0),
        "Disk Bytes Spilled": task.spill ?? 0,
        "Shuffle Read Metrics": {
          "Fetch Wait Time": task.fetchWaitMs ?? 0,
          "Remote Bytes Read": task.read ?? 0,
          "Local Bytes Read": 0,
          "Total Records Read": task.readRecords ?? Math.round((task.read ?? 0) / 100),
        },
        "Shuffle Write Metrics": {
          "Shuffle Bytes Written": task.write ?? 0,
          "Shuffle Write Time": (task.writeMs ?? 0) * 1e6,
          "Shuffle Records Written": task.writeRecords ?? Math.round((task.write ?? 0) / 100),
        },
        "Input Metrics": {
          "Bytes Read": task.input ?? 0,
          "Records Read": task.inputRecords ?? Math.round((task.input ?? 0) / 100),
        },
        "Output Metrics": {
          "Bytes Written": task.output ?? 0,
          "Records Written": Math.round((task.output ?? 0) / 100),
        },
      },
    });
  }

  end(fields = {}) {
    return this.add("SparkListenerApplicationEnd", { Timestamp: this.now + 500, ...fields });
  }

  get text() {
    return this.events.map((event) => `${JSON.stringify(event)}\n`).join("");
  }

  get bytes() {
    return new TextEncoder().encode(this.text);
  }
}

export const log = (options) => new SyntheticLog(options);

/** A query that shuffles by `customer`, and runs `tasks` on the result through `operator`. */
export function shuffleQuery(
  target,
  tasks,
  { operator = "HashAggregate", text = operator, exchange, adaptive = false } = {},
) {
  const shuffle = node(
    "Exchange",
    `Exchange ${exchange ?? `hashpartitioning(customer#1L, ${tasks.length}), ENSURE_REQUIREMENTS`}`,
  );
  const top = node(operator, text, {}, [shuffle]);
  return target.query(adaptive ? node("AdaptiveSparkPlan", "", {}, [top]) : top, () =>
    target
      .stage(times(4, { ms: 100 }), { nodes: [shuffle] })
      .stage(tasks, { rdds: ["ShuffledRowRDD"], nodes: [shuffle, top], after: 1 }),
  );
}

export const scan = (table, metrics = {}, { format = "parquet", root = "hdfs://data", ...metadata } = {}) =>
  node(`Scan ${format}`, `FileScan ${format} ${table}`, metrics, [], {
    Location: `InMemoryFileIndex(1 paths)[${root}/${table}]`,
    ...metadata,
  });

/** A query of one stage: `source`, then each of `above`, given as the arguments of `node`. */
export function scanQuery(target, tasks, source, ...above) {
  const nodes = [source];
  for (const [name, text, metrics] of above) nodes.unshift(node(name, text, metrics, [nodes[0]]));
  return target.query(nodes[0], () => target.stage(tasks, { rdds: ["FileScanRDD"], nodes }));
}

export const exception = (name, description, trace = "") => ({
  Reason: "ExceptionFailure",
  "Class Name": name,
  Description: description,
  "Full Stack Trace": trace,
});

/** The RDDs of a stage, from "call at File.scala:1" in the order of the calls. The first reads `path`, if one is given. */
export function lineage(firstId, calls, { path, partitions = 8, name = "MapPartitionsRDD", level } = {}) {
  const rdds = calls.map((call, index) => ({
    "RDD ID": firstId + index,
    Name: index === 0 && path ? path : name,
    Scope: JSON.stringify({ name: call.split(" ")[0] }),
    Callsite: call,
    "Parent IDs": index === 0 && path ? [] : [firstId + index - 1],
    "Number of Partitions": partitions,
    "Storage Level": index === calls.length - 1 ? level : undefined,
  }));
  return rdds.reverse();
}

/** The driver's stack while MLlib fits a model. */
export const FITTING = [
  "org.apache.spark.rdd.RDD.treeAggregate(RDD.scala:1)",
  "org.apache.spark.ml.regression.LinearRegression.train(LinearRegression.scala:2)",
  "org.apache.spark.ml.Predictor.fit(Predictor.scala:3)",
  "shop.Model$.main(Model.scala:40)",
];

/** The driver's stack in `spark.read.csv` and its like. */
export const reading = (method) => ({
  name: `${method} at Load.scala:5`,
  stack: [`org.apache.spark.sql.DataFrameReader.${method}(DataFrameReader.scala:1)`, "shop.Load$.main(Load.scala:5)"],
});

export const listing = (paths, first) => ({
  ...reading("parquet"),
  description: `Listing leaf files and directories for ${paths} paths:<br/>${first}, ...`,
});
