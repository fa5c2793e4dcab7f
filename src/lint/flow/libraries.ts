import { CHANGE } from "../syntax/tree.ts";
import { type Invocation, invocationAt, NO_KEYWORDS } from "./graph.ts";
import { piecesIn, textFrom } from "./local-values.ts";
import { argument, isData, names, type Value } from "./model.ts";
import type { Tracer } from "./tracer.ts";

const GLUE_READER = /^create_(?:dynamic|data)_frame$/;
const GLUE_READ = /^create_(?:dynamic|data)_frame_from_(\w+)$|^getDynamicFrame$|^getDataFrame$|^getFrame$/;
const GLUE_WRITE = /^write_(?:dynamic|data)_frame_from_|^write_from_options$|^write(?:Dynamic|Data)?Frame$/;
const OF_DYNAMIC_FRAMES = names("count show printSchema schema toDF coalesce repartition");
/** They run jobs over the data that they are given. */
const ML_ACTIONS = names("fit evaluate train trainImplicit trainClassifier trainRegressor");
const HELPER_THAT_WRITES = /^(?:write|save)(?:[A-Z_]|$)/;

/** Reads the calls of Glue, MLlib and Delta Lake as the calls of Spark's that they stand for. */
export class Libraries {
  constructor(private readonly tracer: Tracer) {}

  /** Undefined for a call that is none of theirs. */
  call(invocation: Invocation): Value | undefined {
    const { name, on } = invocation;
    const owner = on?.call?.name ?? "";
    const method = GLUE_READER.test(owner) || /^write_(?:dynamic|data)_frame$/.test(owner) ? `${owner}_${name}` : name;
    if (GLUE_READ.test(method) && this.tracer.facts.usesSpark) return this.glueRead(method, invocation);
    if (/^(?:delete|update|updateExpr)$/.test(name)) this.noteChange(invocation);
    const given = [...invocation.args, ...invocation.named.values()].filter(isData);
    const [rows] = given;
    if (on?.isDynamic) return this.dynamicMethod(on, given, invocation);
    if (name === "write" && on?.kind === "frame" && invocation.args.length > 0) return this.write(on, invocation);
    if (!rows || (on && isData(on))) return undefined;
    if (GLUE_WRITE.test(method) || HELPER_THAT_WRITES.test(name)) return this.write(rows, invocation);
    const className = (on?.path ?? on?.variable ?? owner).replace(/\.\w+$/, (last) =>
      last === `.${name}` ? "" : last,
    );
    if (name === "DynamicFrame" || /DynamicFrame$/.test(className)) return this.dynamic("fromDF", given, invocation);
    // Glue's transforms, such as `ApplyMapping.apply(frame=…)`.
    if (name === "apply" && rows.isDynamic)
      return this.dynamic(/Join$/.test(className) ? "join" : "withColumns", given, invocation);
    const isMerge = name === "merge" && invocation.args[1] !== undefined && !isData(invocation.args[1]);
    if ((ML_ACTIONS.has(name) && on) || isMerge) {
      const result = this.step(invocation, name, rows, [], "action");
      this.noteChange(invocation);
      return result;
    }
    // A model or a feature transformer gives a row for each row.
    const isModel = name === "transform" && rows.kind === "frame" && invocation.args.length === 1 && !on?.members;
    if (!isModel) return undefined;
    const result = this.step(invocation, "transform", rows, [], "step");
    // Code that is out of sight may read its input more than once.
    rows.escapes = true;
    return result;
  }

  private noteChange(invocation: Invocation): void {
    const { graph } = this.tracer;
    const table = deltaTableIn(invocation.on);
    if (table) graph.call(invocationAt(invocation, CHANGE, [table], graph.value("session")), "other", "inert");
  }

  private step(at: Invocation, name: string, on: Value, args: Value[], role: "step" | "action"): Value {
    const invocation = invocationAt(at, name, args, on);
    invocation.named = NO_KEYWORDS;
    const { result } = this.tracer.graph.call(invocation, role === "step" ? "frame" : "other", role);
    return result;
  }

  private dynamic(name: string, [rows, ...others]: Value[], at: Invocation): Value | undefined {
    // Glue's joins always have keys.
    const args = name === "join" ? [...others, this.tracer.graph.value("unknown")] : others;
    return rows && Object.assign(this.step(at, name, rows, args, "step"), { isDynamic: true });
  }

  private dynamicMethod(on: Value, given: Value[], invocation: Invocation): Value | undefined {
    const { name } = invocation;
    if (name === "write") return this.write(on, invocation);
    if (!OF_DYNAMIC_FRAMES.has(name)) {
      const step = name === "join" || name === "filter" ? name : "withColumns";
      return this.dynamic(step, [on, ...given], invocation);
    }
    const result = this.tracer.dispatcher.spark("frame", invocation);
    result.isDynamic = isData(result) && name !== "toDF";
    return result;
  }

  private glueRead(method: string, invocation: Invocation): Value {
    const { graph, dispatcher } = this.tracer;
    // In Scala, and with `getSource`, the call before has the source.
    const told = method.startsWith("get") ? (invocation.on?.call ?? invocation) : invocation;
    const table = told.named.get("table_name") ?? told.named.get("tableName");
    const isTable = table !== undefined || /catalog/i.test(method + told.name);
    const location = isTable ? (table ?? argument(told, 1)) : pathIn(told);
    const pieces = location && piecesIn(location);
    const args = pieces ? [graph.value("text", textFrom(pieces, location.constant !== undefined), [location])] : [];
    const read = invocationAt(
      invocation,
      isTable ? "table" : "load",
      args,
      graph.value(isTable ? "session" : "reader"),
    );
    read.named = NO_KEYWORDS;
    const result = dispatcher.spark(isTable ? "session" : "reader", read);
    result.isDynamic = !/data_?frame/i.test(method);
    return graph.dependsOn(result, [...told.args, ...told.named.values()]);
  }

  private write(rows: Value, invocation: Invocation): Value {
    const { graph } = this.tracer;
    const bare = invocationAt(invocation, "write", [], rows);
    bare.named = NO_KEYWORDS;
    const writer = graph.call(bare, "writer", "step").result;
    // What else the call does with the rows is out of sight.
    rows.escapes ||= !rows.isDynamic;
    const path = pathIn(invocation) ?? invocation.named.get("table_name");
    const result = this.step(invocation, "save", writer, path ? [path] : [], "action");
    return graph.dependsOn(result, [...invocation.args, ...invocation.named.values()]);
  }
}

/** The name or the path that `DeltaTable.forName` or `forPath` was given. */
function deltaTableIn(value: Value | undefined): Value | undefined {
  const call = /^(?:alias|as)$/.test(value?.call?.name ?? "") ? value?.call?.on?.call : value?.call;
  return /^for(?:Name|Path)$/.test(call?.name ?? "") ? call?.args.at(-1) : undefined;
}

/** The path, or the first of the paths, in Glue's `connection_options`. */
function pathIn(call: Pick<Invocation, "args" | "named">): Value | undefined {
  const pairs = [...call.args, ...call.named.values()].flatMap(({ items = [] }) => items);
  const value = pairs.find(({ items }) => /^paths?$/.test(String(items?.[0]?.constant)))?.items?.[1];
  return value?.items?.[0] ?? value;
}
