import { piecesIn } from "../flow/local-values.ts";
import { type Call, names, type Value } from "../flow/model.ts";
import { accessOf, isRead, isTextFormat } from "../patterns/reads.ts";
import { defineLintRule, ifLarge } from "./rule.ts";

const READS_BY_NAME = names("textFile table");

function keyOf(path: Value | undefined): string | undefined {
  const text =
    path &&
    piecesIn(path)
      .map((piece) => piece.text)
      .join("");
  return text?.replace(/\/(?:\*[\w.]*|part-\*)?$/, "");
}

function pathRead(call: Call): string | undefined {
  if (isRead(call)) return keyOf(accessOf(call).path);
  return READS_BY_NAME.has(call.name) ? keyOf(call.args[0]) : undefined;
}

export const textIntermediate = defineLintRule({
  id: "text-intermediate",
  summary: "A job writes CSV, JSON or text, and reads it back itself.",
  charge: "all",
  check(program) {
    const calls = program.calls.filter(
      (call) => call.role === "action" || isRead(call) || READS_BY_NAME.has(call.name),
    );
    if (!calls.some(({ role }) => role === "action")) return [];
    const lastRead = new Map(
      calls.flatMap((call, index) => (pathRead(call) ? [[pathRead(call), index] as const] : [])),
    );
    return calls.flatMap((call, index) => {
      const { role, on, name, args } = call;
      if (role !== "action" || !on || (on.kind !== "writer" && name !== "saveAsTextFile")) return [];
      const { format, path } = on.kind === "writer" ? accessOf(call) : { format: "text", path: args[0] };
      const readAt = lastRead.get(keyOf(path)) ?? -1;
      const isReadBack = readAt > index || (readAt >= 0 && calls[readAt]?.entry !== call.entry);
      if (!isTextFormat(format) || !isReadBack) return [];
      return {
        call,
        severity: ifLarge(on),
        message: `This ${format === "text" ? format : format?.toUpperCase()} is read back by the same program. Text loses the types, and every column must be parsed again.`,
        fix: "Keep data between steps as Parquet.",
        better: {
          python: "df.write.parquet(path)",
          scala: "df.write.parquet(path)",
          java: "df.write().parquet(path)",
          sql: "USING parquet",
        },
      };
    });
  },
});
