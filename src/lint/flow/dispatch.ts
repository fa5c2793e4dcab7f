import { hintIn } from "../sizes/name-hints.ts";
import { parseSql, parseSqlExpression } from "../syntax/sql.ts";
import type { NodeOf } from "../syntax/tree.ts";
import { capturesOf } from "./captures.ts";
import { columnCount } from "./columns.ts";
import { largestExtent } from "./extent.ts";
import { isProperty } from "./functions.ts";
import { type Invocation, invocationAt } from "./graph.ts";
import { Libraries } from "./libraries.ts";
import { upstream } from "./lineage.ts";
import { itemOf, localResult, wholeText } from "./local-values.ts";
import {
  type Call,
  type Closure,
  isData,
  isSpark,
  type Kind,
  names,
  operands,
  type SparkKind,
  type Value,
} from "./model.ts";
import { JOINS, kindWithMethod, PYTHON_PROPERTIES, signatureOf, UNIONS } from "./spark-api.ts";
import { isCommonSqlFunction, isSqlFunctionPath, kindByCustom } from "./spark-names.ts";
import type { Tracer } from "./tracer.ts";

const OPERATOR = /^[^\w([]/;
/** What is handed to these runs beside its caller. */
const CONCURRENT = names("Future submit supplyAsync runAsync");
const PLAIN_FUNCTIONS = names("print println len list str isinstance type require assert Seq Array List Some Option");
const TAKE_SQL = names("selectExpr filter where expr");
const VIEWS = names(
  "createTempView createOrReplaceTempView registerTempTable createGlobalTempView createOrReplaceGlobalTempView",
);
/** How Java and Scala call a function that is a value. */
const APPLIES = names("apply accept call run");
const ITERATIONS = names("foreach forEach map flatMap filter exists forall");

const viewKey = (name: Value): string =>
  wholeText(name)
    .toLowerCase()
    .replace(/^global_temp\./, "");

/** Finds out whose method or function a call is, and what it gives. */
export class Dispatcher {
  /** Temporary views by name. */
  private readonly views = new Map<string, Value>();

  private readonly libraries: Libraries;

  constructor(private readonly tracer: Tracer) {
    this.libraries = new Libraries(tracer);
  }

  /** `rows` is what `transform` gives to a Scala function that lacks its last list of arguments. */
  call(node: NodeOf<"call">, rows?: Value): Value {
    const { tracer } = this;
    if (node.name === "super" && !node.target && tracer.language === "python")
      return tracer.classes.inherited() ?? tracer.graph.value("unknown");
    const on = node.target && tracer.trace(node.target);
    const member = on && this.memberOf(on, node);
    const isCalledBare = member?.closures && (tracer.language === "scala" || isProperty(member));
    if (node.bare && member && !isCalledBare) return member;
    const invocation = invocationAt(tracer.at(node), node.name, [], on);
    const step = node.name === "transform" && on?.kind === "frame" ? node.args[0]?.value : undefined;
    if (on && step?.kind === "call" && tracer.language === "scala") {
      const applied = this.call(step, on);
      // A function that was not given the rows has taken them out of sight.
      if (isData(applied)) on.escapes ||= !upstream(applied).includes(on);
      if (isData(applied)) return applied;
      invocation.args = [applied];
      return this.spark("frame", invocation);
    }
    if (CONCURRENT.has(node.name)) tracer.within({ loops: [] }, () => this.traceArguments(node, invocation));
    else this.traceArguments(node, invocation);
    const callee = member ?? (!on ? tracer.variables.lookUp(node.name) : node.name === "()" ? on : undefined);
    const lacksRows = ({ node: { parameters } }: Closure): boolean =>
      /^Data(?:Frame|set)\b/.test(parameters[invocation.args.length]?.type ?? "");
    if (rows && callee?.closures?.some(lacksRows)) invocation.args.push(rows);
    else if (rows && node.bare && callee?.closures) return callee;
    if (callee || !on) return this.function(callee, invocation);
    return on.closures && APPLIES.has(node.name)
      ? this.function(on, invocation)
      : this.method(on, invocation, node.bare === true);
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
    if (callee?.members) return this.instance(callee, invocation);
    if (callee?.path && isSqlFunctionPath(callee.path)) return on("functions", callee.path.replace(/^.*\./, ""));
    if (callee?.kind === "udf") return this.udfCall(callee, invocation);
    if (callee && isSpark(callee.kind)) return on(callee.kind, callee.path || callee.kind !== "frame" ? "new" : "col");
    if (callee?.kind === "collection") {
      const lookUp = invocationAt(invocation, "()", args, callee);
      return itemOf(callee, lookUp) ?? this.local(lookUp);
    }
    if (name === "display" && args[0]?.kind === "frame")
      return this.spark("frame", invocationAt(invocation, name, [], args[0]));
    if (!callee && tracer.facts.hasSqlFunctions && !PLAIN_FUNCTIONS.has(name)) {
      const takesColumns = args.every(({ kind }) => kind === "text" || kind === "column" || kind === "constant");
      const isOurs = /^(?:sum|min|max|count|first|last|mean)$/.test(name) ? takesColumns : isCommonSqlFunction(name);
      if (isOurs || (args.some(({ kind }) => kind === "column") && !args.some(isData))) return on("functions", name);
    }
    return (
      this.iteration(invocation) ?? this.local(callee?.path ? invocationAt(invocation, name, args, callee) : invocation)
    );
  }

  private instance(ownClass: Value, invocation: Invocation): Value {
    const { tracer } = this;
    const apply = ownClass.members?.variables.get("apply");
    const isNew = tracer.textAt(invocation.site, 4) === "new ";
    const applied = apply && tracer.language === "scala" && !isNew && tracer.functions.invoke(apply, invocation);
    if (applied) return applied;
    const instance = tracer.classes.instantiate(ownClass, invocation);
    return instance ?? Object.assign(this.outside(invocation), { kind: "object", members: ownClass.members });
  }

  private memberOf(on: Value, { name, bare }: NodeOf<"call">): Value | undefined {
    const { tracer } = this;
    if (on.kind === "symbol" && /^\w/.test(name)) return tracer.variables.symbol(`${on.path}.${name}`);
    if (on.kind === "functions" && bare && tracer.language === "python")
      return tracer.variables.symbol(`pyspark.sql.functions.${name}`);
    const member = on.members?.variables.get(name);
    if (member || isSpark(on.kind) || !/^\w/.test(name) || !bare || (name === "values" && on.length)) return member;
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
    // Spark's own `write` takes no arguments.
    const isOwnWrite = name === "write" && on.kind === "frame" && args.length > 0;
    const ofLibrary = on.isDynamic || on.kind === "session" || isOwnWrite ? this.libraries.call(invocation) : undefined;
    if (ofLibrary) return ofLibrary;
    const isExtension = tracer.language === "scala" && isSpark(on.kind) && isData(on) && !signatureOf(on.kind, name);
    const extended = isExtension ? tracer.classes.extend(on, invocation) : undefined;
    if (extended) return extended;
    if (isSpark(on.kind)) {
      const isColumn = name === "[]" || (bare && tracer.language === "python" && !PYTHON_PROPERTIES.has(name));
      if (!isColumn || on.kind !== "frame") return this.spark(on.kind, invocation);
      const key = name === "[]" ? args[0] : tracer.graph.value("text", { constant: name });
      const method = key?.kind === "column" ? "filter" : key?.kind === "collection" ? "select" : "col";
      return this.spark("frame", invocationAt(invocation, method, key ? [key] : [], on));
    }
    if (OPERATOR.test(name) && args[0]?.kind === "column")
      return tracer.graph.call(invocation, "column", "step").result;
    if (/^(?:toD[FS]|to_spark)$/.test(name) && tracer.facts.usesSpark)
      return tracer.graph.call(invocation, "frame", "step").result;
    return itemOf(on, invocation) ?? this.iteration(invocation) ?? this.local(invocation);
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
    value.extent = isSmall ? "small" : hintIn(value.variable ?? "") === "few" ? "reduced" : "unknown";
  }

  spark(kind: SparkKind, invocation: Invocation): Value {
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
    const query = kind === "session" && name === "sql" ? (first ?? invocation.named.get("sqlQuery")) : undefined;
    if (query) return this.sql(query, invocation);
    const viewName = (name === "table" || VIEWS.has(name)) && first ? viewKey(first) : undefined;
    if (viewName && on && name !== "table") {
      this.views.set(viewName, on);
      on.variable ??= `the view ${viewName.replace(/\$\{[^}]*\}/g, "…")}`;
    }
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
    if (name === "columns" && on) call.result.length = columnCount(on);
    if (signature?.kind === "collection" && on) call.result.items = this.splits(on, first?.length ?? 2, invocation);
    for (const shipped of call.named.size === 0 ? read : operands(call)) {
      // Scala's `filter(known.contains)` takes `known` along.
      const isMethod =
        kind === "rdd" && shipped.call?.args.length === 0 && /^(?:contains|get|apply)$/.test(shipped.call.name);
      if (!shipped.closures && !isMethod) continue;
      call.captures = [...(call.captures ?? []), ...(isMethod ? operands(shipped.call as Call) : capturesOf(shipped))];
      graph.dependsOn(call.result, call.captures);
    }
    return call.result;
  }

  private splits(rows: Value, count: number, at: Invocation): Value[] {
    rows.escapes = true;
    const split = (): Value => this.tracer.graph.call(invocationAt(at, "sample", [], rows), rows.kind, "step").result;
    return Array.from({ length: count }, split);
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
    const { body, errorAt, templatesAt = [] } = parseSql(wholeText(text));
    const isUnknown = body.length === 0 && text.constant === undefined;
    if (isUnknown || body.some(({ kind }) => kind === "unknown")) tracer.partial = true;
    const cause = isUnknown ? "unknown" : errorAt !== undefined ? "syntax" : templatesAt.length > 0 && "placeholders";
    if (cause) tracer.unreadSql.push({ place: invocation.place, entry: invocation.entry, cause });
    const rows = tracer.inSql(text, invocation, body);
    return tracer.graph.call(
      invocationAt(invocation, invocation.name, rows && isData(rows) ? [text, rows] : [text], invocation.on),
      "frame",
      "step",
    ).result;
  }

  private expression(text: Value, invocation: Invocation): Value {
    const node = text.pieces && parseSqlExpression(wholeText(text));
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
    if (/^for[eE]ach$/.test(name) && bodies[0] && !step.closures?.[0]?.node.name) {
      tracer.discard(bodies[0], each);
      return tracer.graph.value("other");
    }
    each.escapes = true;
    const { result } = tracer.graph.call(invocationAt(invocation, name, [each], on), "collection", "opaque");
    return Object.assign(result, name === "map" ? { length: over.length, element: each.kind } : {});
  }

  /** A call that is not Spark's own, of a function that is not followed. */
  local(invocation: Invocation): Value {
    const ofLibrary = this.libraries.call(invocation);
    if (ofLibrary) return ofLibrary;
    const result = this.outside(invocation);
    return Object.assign(result, localResult(result.call as Call));
  }

  private outside(invocation: Invocation): Value {
    const { name, args } = invocation;
    const isHarmless = name === "print" || name === "println" || /^[!=]=?$/.test(name);
    const call = this.tracer.graph.call(invocation, "unknown", isHarmless ? "inert" : "opaque");
    const view = name === "cacheTable" && args[0] ? this.views.get(viewKey(args[0])) : undefined;
    view?.uses.push(call);
    return call.result;
  }
}
