import type { OperatorKind } from "./kinds.ts";

// Whole-stage code generation inlines most operators into a method named after another: the scan's loop, the filters
// and the join probes all run in hashAgg_doAggregateWithKeys. Every variable still has its own operator's prefix, so
// each line can be given to an operator.

export interface GeneratedLine {
  method: string;
  kind: OperatorKind | undefined;
}

export interface GeneratedClass {
  /** Such as "GeneratedIteratorForCodegenStage3". Many classes share each name. */
  name: string;
  compiledAt: number;
  /** Line 1 comes first. */
  lines: GeneratedLine[];
}

/** From `CodegenSupport.variablePrefix` in Spark's source. */
const PREFIXES: Readonly<Record<string, OperatorKind>> = {
  columnartorow: "scan",
  scan: "scan",
  bhj: "join",
  shj: "join",
  smj: "join",
  bnlj: "join",
  hashAgg: "aggregate",
  sortAgg: "aggregate",
  sort: "sort",
  filter: "compute",
  project: "compute",
  expand: "compute",
  generate: "compute",
  locallimit: "compute",
  globallimit: "compute",
};

/** Operators share the arrays of state, which are named after the first to use them. */
const OWNED_NAME = new RegExp(`\\b(${Object.keys(PREFIXES).join("|")})_(?!mutableStateArray)`);
const ROW_WRITER = /^\s*(\w+_mutableStateArray_\d+\[\d+\])\.(?:reset|zeroOutNullBytes|write|setNullAt)\(/;
/** A sort-merge join declares its listener in the middle of another method, which then goes on. */
const DECLARATION = /^\s*(?:public|private|protected) [^=(]*?\b(?!onTaskCompletion)(\w+)\(/;

/** The operator of the first prefixed name, which in an assignment is the variable that it sets. */
export const kindOfName = (code: string): OperatorKind | undefined => PREFIXES[OWNED_NAME.exec(code)?.[1] ?? ""];

/** Filling a row is the work of the operator that needs it, such as a sort, not of those that made its values. */
function kindOfRow(writer: string, following: readonly string[], method: string): OperatorKind {
  const use = following.find((code) => code.includes(`${writer}.getRow()`)) ?? "";
  // What is left is the output row, which the last projection or aggregate fills.
  return kindOfName(use) ?? (method.includes("doAggregateWithKeysOutput") ? "aggregate" : "compute");
}

function kindsInMethod(method: string, body: readonly string[]): (OperatorKind | undefined)[] {
  const named = body.map((code, index) => {
    const writer = ROW_WRITER.exec(code)?.[1];
    return writer ? kindOfRow(writer, body.slice(index), method) : kindOfName(code);
  });
  // A line with no prefixed name continues the one before it.
  let previous = named.find((kind) => kind !== undefined);
  return named.map((kind) => {
    previous = kind ?? previous;
    return previous;
  });
}

function linesOf(source: readonly string[]): GeneratedLine[] {
  const methods = [{ method: "", body: [] as string[] }];
  for (const code of source) {
    const method = DECLARATION.exec(code)?.[1];
    if (method) methods.push({ method, body: [] });
    methods.at(-1)?.body.push(code);
  }
  return methods.flatMap(({ method, body }) => kindsInMethod(method, body).map((kind) => ({ method, kind })));
}

/** The whole-stage classes in the log that `executor-log4j2.properties` asks for, oldest first. */
export function parseGeneratedCode(log: string): GeneratedClass[] {
  return log.split(/^@/m).flatMap((entry) => {
    const name = /final class (GeneratedIterator\w*)/.exec(entry)?.[1];
    if (!name) return [];
    const source = [...entry.matchAll(/^\/\* \d+ \*\/(.*)$/gm)].map(([, code = ""]) => code);
    return { name, compiledAt: Number.parseInt(entry, 10), lines: linesOf(source) };
  });
}
