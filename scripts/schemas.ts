import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createGenerator } from "ts-json-schema-generator";

const documents = new URL("../src/report/json/", import.meta.url);

/** `src/report/json/NAME.ts` exports the type `NameReport`, from which `schemas/NAME.schema.json` is made. */
export const REPORT_NAMES: string[] = readdirSync(documents).map((file) => file.replace(/\.ts$/, ""));

/** Every new report has these, but one that an earlier release stored does not, and must still be valid. */
const ADDED_FIELDS: Record<string, string[]> = {
  analyze: ["profile", "options", "missingOptions", "streams"],
  predict: ["inputScale", "spillBytes", "observedSpillBytes", "logs"],
};

export function schemaPath(name: string): string {
  return fileURLToPath(new URL(`../schemas/${name}.schema.json`, import.meta.url));
}

export function generateSchema(name: string): string {
  const type = `${name.charAt(0).toUpperCase()}${name.slice(1)}Report`;
  const schema = createGenerator({
    path: fileURLToPath(new URL(`${name}.ts`, documents)),
    tsconfig: fileURLToPath(new URL("../tsconfig.json", import.meta.url)),
    skipTypeCheck: true,
    // Later releases add fields, and an older schema must still accept them.
    additionalProperties: true,
  }).createSchema(type);
  const report = schema.definitions?.[type];
  if (typeof report === "object" && report.required)
    report.required = report.required.filter((field) => !ADDED_FIELDS[name]?.includes(field));
  return `${JSON.stringify(schema, null, 2)}\n`;
}
