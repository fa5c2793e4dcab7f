import { parseSql, parseSqlExpression } from "../syntax/sql.ts";
import type { NodeOf } from "../syntax/tree.ts";
import { capturesOf } from "./captures.ts";
import { largestExtent } from "./extent.ts";
import { type Invocation, invocationAt } from "./graph.ts";
import { localResult } from "./local-values.ts";
import { isData, isSpark, type Kind, names, operands, type SparkKind, textOf, type Value } from "./model.ts";
import { namesFewRows } from "./source-size.ts";
import { JOINS, kindWithMethod, PYTHON_PROPERTIES, signatureOf, UNIONS } from "./spark-api.ts";
import { isCommonSqlFunction, isSqlFunctionPath, kindByCustom } from "./spark-names.ts";
import type { Tracer } from "./tracer.ts";

const OPERATOR = /^[^\w([]/;
/** What is handed to these runs beside its caller. */
const CONCURRENT = names("Future submit supplyAsync runAsync");
const PLAIN_FUNCTIONS = names("print println len list str isinstance type require assert Seq Array List Some Option");
const TAKE_SQL = names("selectExpr filter where expr");
const VIEWS = names("createTempView createOrReplaceTempView registerTempTable");
const ITERATIONS = names("foreach forEach map flatMap filter exists forall");

/** Finds out whose method or function a call is, and what it gives. */
export class Dispatcher {
  /** Temporary views by name. */
  private readonly views = new Map<string, Value>();

  constructor(private readonly tracer: Tracer) {}

  call(node: NodeOf<"call">): Value {
    const { tracer } = this;
    const on = node.target && tracer.trace(node.target);
    const member = on && this.memberOf(on, node);
    if (node.bare && member && !(member.closures && tracer.language === "scala")) return member;
    const invocation = invocationAt(tracer.at(node), node.name, [], on);
    if (CONCURRENT.has(node.name)) tracer.within({ loops: [] }, () => this.traceArguments(node, invocation));
    else this.traceArguments(node, invocation);
    const callee = member ?? (!on ? tracer.variables.lookUp(node.name) : node.name === "()" ? on : undefined);
    return callee || !on ? this.function(callee, invocation) : this.method(on, invocation, node.bare === true);
  }

  private traceArguments({ args }: NodeOf<"call">, invocation: Invocation): void {
    if (args.every(({ name }) => name === undefined)) {
      invocation.args = args.map(({ value }) => this.tracer.trace(value));
      return;
    }
    const named = new Map<string, Value>();
    for (const { name, value } of args) {
      invocation.spread ||= name?.startsWith("*") ?? false;
      if (name === undefined || name === "*") invocation.args.push(this.tracer.trace(value));
      else named.set(name, this.tracer.trace(value));
    }
    invocation.named = named;
  }

  /** Calls a function, a class, or anything else that takes brackets. */
  function(callee: Value | undefined, invocation: Invocation): Value {
    const { tracer } = this;
    const { name, args } = invocation;
    const on = (kind: SparkKind, method: string): Value =>
      this.spark(
        kind,
        invocationAt(invocation, method, args, callee?.kind === kind ? callee : tracer.graph.value(kind)),
      );
    if (callee?.closures) return tracer.functions.invoke(callee, invocation) ?? this.local(invocation);
    if (callee?.members) return this.local(invocation, callee);
    if (callee?.path && isSqlFunctionPath(callee.path)) return on("functions", callee.path.replace(/^.*\./, ""));
    if (callee?.kind === "udf") return this.udfCall(callee, invocation);
    if (callee && isSpark(callee.kind)) return on(callee.kind, callee.path || callee.kind !== "frame" ? "new" : "col");
    if (callee?.kind === "collection") return this.local(invocationAt(invocation, "()", args, callee));
    if (name === "display" && args[0]?.kind === "frame")
      return this.spark("frame", invocationAt(invocation, name, [], args[0]));
    if (!callee && tracer.hasSqlFunctions && !PLAIN_FUNCTIONS.has(name)) {
      const takesColumns = args.every(({ kind }) => kind === "text" || kind === "column" || kind === "constant");
      const isOurs = /^(?:sum|min|max|count|first|last|mean)$/.test(name) ? takesColumns : isCommonSqlFunction(name);
      if (isOurs || (args.some(({ kind }) => kind === "column") && !args.some(isData))) return on("functions", name);
    }
    return (
      this.iteration(invocation) ?? this.local(callee?.path ? invocationAt(invocation, name, args, callee) : invocation)
    );
  }

  private memberOf(on: Value, { name, bare }: NodeOf<"call">): Value | undefined {
    const { tracer } = this;
    if (on.kind === "symbol" && /^\w/.test(name)) return tracer.variables.symbol(`${on.path}.${name}`);
    if (on.kind === "functions" && bare && tracer.language === "python")
      return tracer.variables.symbol(`pyspark.sql.functions.${name}`);
    const member = on.members?.variables.get(name);
    if (member || isSpark(on.kind) || !/^\w/.test(name) || !bare) return member;
    // A field keeps its identity, so that what one line shows of it holds on the next.
    const custom = tracer.facts.usesSpark && on.kind !== "other" ? kindByCustom(name) : undefined;
    if (!custom && !on.members) return undefined;
    const field = tracer.graph.value(custom ?? "unknown", { escapes: true, variable: name });
    on.members?.variables.set(name, field);
    return field;
  }

  private method(on: Value, invocation: Invocation, bare: boolean): Value {
    const { name, args } = invocation;
    const { tracer } = this;
    if (on.kind === "unknown") this.infer(on, invocation);
    if (isSpark(on.kind)) {
      const isColumn = name === "[]" || (bare && tracer.language === "python" && !PYTHON_PROPERTIES.has(name));
      if (!isColumn || on.kind !== "frame") return this.spark(on.kind, invocation);
      const key = name === "[]" ? args[0] : tracer.graph.value("text", { constant: name });
      const method = key?.kind === "column" ? "filter" : key?.kind === "collection" ? "select" : "col";
      return this.spark("frame", invocationAt(invocation, method, key ? [key] : [], on));
    }
    if (OPERATOR.test(name) && args[0]?.kind === "column")
      return tracer.graph.call(invocation, "column", "step").result;
    if (/^toD[FS]$/.test(name) && tracer.facts.usesSpark) return tracer.graph.call(invocation, "frame", "step").result;
    return this.iteration(invocation) ?? this.local(invocation);
  }

  /** A value of no known type is a DataFrame or an RDD if it is used as only they can be. */
  private infer(value: Value, { name, args, named }: Invocation): void {
    const { tracer } = this;
    if (!tracer.facts.infersTypes || tracer.facts.defined.has(name)) return;
    const given = [...args, ...named.values()];
    const takesColumns = given.some(({ kind, element }) => kind === "column" || element === "column");
    const partner = (JOINS.has(name) || UNIONS.has(name)) && !OPERATOR.test(name) ? given.find(isData) : undefined;
    const kind: Kind | undefined =
      kindWithMethod(name, tracer.language === "python") ??
      partner?.kind ??
      (takesColumns && /^(?:select|filter|where|agg|sort|orderBy|groupBy|groupby|join|repartition)$/.test(name)
        ? "frame"
        : undefined);
    if (!kind) return;
    // What is made of small data by code that we cannot see, such as a model's predictions, is small too.
    const from = value.call && value.call.name !== "carry" ? operands(value.call).filter(isData) : [];
    const isSmall = from.length > 0 && largestExtent(from.map(({ extent }) => extent)) === "small";
    value.kind = kind;
    value.extent = isSmall ? "small" : namesFewRows(value.variable ?? "") ? "reduced" : "unknown";
  }

  private spark(kind: SparkKind, invocation: Invocation): Value {
    const { tracer } = this;
    const { graph } = tracer;
    const { name, on, args } = invocation;
    const first = args[0];
    if (kind === "udf" && /^(?:\(\)|apply)$/.test(name) && on) return this.udfCall(on, invocation);
    if (name === "transform" && kind === "frame" && on && first) {
      const applied = invocationAt(invocation, name, [on, ...args.slice(1)]);
      const result = (first.closures && tracer.functions.invoke(first, applied)) || this.local(applied);
      return Object.assign(result, result.kind === "unknown" && { kind });
    }
    if (first?.closures && /^foreach(?:Batch|RDD)$/.test(name)) {
      const batch = graph.value(name === "foreachBatch" ? "frame" : "rdd");
      tracer.functions.invoke(first, invocationAt(invocation, name, [batch, graph.value("other")], on));
    }
    if (kind === "session" && name === "sql" && first?.pieces) return this.sql(first, invocation);
    const viewName = name === "table" || VIEWS.has(name) ? textOf(first)?.toLowerCase() : undefined;
    if (viewName && on && name !== "table") this.views.set(viewName, on);
    const view = viewName && name === "table" ? this.views.get(viewName) : undefined;
    if (view) return graph.call(invocationAt(invocation, name, [view], on), "frame", "step").result;

    // With a partial function, an RDD's `collect` is a filter and a map.
    const signature = signatureOf(kind, name === "collect" && first ? "flatMap" : name);
    const read = TAKE_SQL.has(name) && kind !== "rdd" ? args.map((each) => this.expression(each, invocation)) : args;
    if (name === "expr" && read[0]?.kind === "column") return read[0];
    const isStream = kind === "frame" && args.some((each) => each.kind === "stream");
    const call = graph.call(
      read === args ? invocation : invocationAt(invocation, name, read, on),
      isStream ? "stream" : (signature?.kind ?? "unknown"),
      isStream || kind === "stream" ? "opaque" : (signature?.role ?? "opaque"),
    );
    if (call.role === "inert" || call.role === "action")
      Object.assign(call.result, localResult(call).kind === "collection" && { kind: "collection" });
    for (const shipped of call.named.size === 0 ? read : operands(call)) {
      if (!shipped.closures) continue;
      call.captures = [...(call.captures ?? []), ...capturesOf(shipped)];
      graph.dependsOn(call.result, call.captures);
    }
    return call.result;
  }

  /** `udf(returnType)` waits for its function, and any other UDF for its columns. */
  private udfCall(udf: Value, invocation: Invocation): Value {
    const { call } = udf;
    return call && invocation.args[0]?.closures
      ? this.spark("functions", invocationAt(call, call.name, [...invocation.args, ...call.args], call.on))
      : this.tracer.graph.call(invocationAt(invocation, "apply", invocation.args, udf), "column", "step").result;
  }

  private sql(text: Value, invocation: Invocation): Value {
    const { tracer } = this;
    const { body, errorAt } = parseSql(text.pieces?.map((piece) => piece.text).join("") ?? "");
    if (errorAt !== undefined || body.some(({ kind }) => kind === "unknown")) tracer.partial = true;
    const rows = tracer.inSql(text, invocation, body);
    return tracer.graph.call(
      invocationAt(invocation, invocation.name, rows && isData(rows) ? [text, rows] : [text], invocation.on),
      "frame",
      "step",
    ).result;
  }

  private expression(text: Value, invocation: Invocation): Value {
    const node = text.pieces && parseSqlExpression(text.pieces.map((piece) => piece.text).join(""));
    const column = node && this.tracer.inSql(text, invocation, [node]);
    return column?.kind === "column" ? this.tracer.graph.dependsOn(column, [text]) : text;
  }

  /** A function that a collection calls once an item is the body of a loop. */
  private iteration(invocation: Invocation): Value | undefined {
    const { tracer } = this;
    const { name, on, args } = invocation;
    const step = args.find(({ closures }) => closures);
    if (!step) return undefined;
    const [over, start] = on && on.kind !== "symbol" ? [on, args[0]] : [args[1], args[2]];
    const apply = (...values: Value[]): Value =>
      tracer.functions.invoke(step, invocationAt(invocation, name, values, on)) ??
      this.local(invocationAt(invocation, name, values, on));
    if (over && start && start !== step && /^(?:fold(?:Left|Right)?|reduce)$/.test(name)) {
      return tracer.control.loop(over, (item, loop) => {
        const carried = tracer.control.carry(invocation, start, loop);
        carried.next = name === "foldRight" ? apply(item, carried) : apply(carried, item);
        return carried.next;
      });
    }
    if (/^parallel/.test(over?.call?.name ?? "")) return undefined;
    // Scala's Option has these methods too, and runs them once.
    if (!over || !ITERATIONS.has(name) || (over.kind !== "collection" && name !== "forEach")) return undefined;
    const bodies = (step.closures ?? []).map(({ node }) => node.body);
    const each = tracer.control.loop(over, (item, loop) =>
      tracer.control.carrying(bodies, invocation, loop, () => apply(item)),
    );
    each.escapes = true;
    const { result } = tracer.graph.call(invocationAt(invocation, name, [each], on), "collection", "opaque");
    return Object.assign(result, name === "map" ? { length: over.length, element: each.kind } : {});
  }

  local(invocation: Invocation, ownClass?: Value): Value {
    const isHarmless = invocation.name === "print" || invocation.name === "println" || /^[!=]=?$/.test(invocation.name);
    const call = this.tracer.graph.call(invocation, "unknown", isHarmless ? "inert" : "opaque");
    const rows = invocation.args[0];
    const view = invocation.name === "cacheTable" ? this.views.get(textOf(rows)?.toLowerCase() ?? "") : undefined;
    view?.uses.push(call);
    // A model or a feature transformer gives a row for each row.
    if (
      invocation.name === "transform" &&
      rows?.kind === "frame" &&
      invocation.args.length === 1 &&
      !invocation.on?.members
    )
      return Object.assign(call.result, { kind: "frame", extent: rows.extent });
    return Object.assign(call.result, ownClass ? { kind: "object", members: ownClass.members } : localResult(call));
  }
}
