import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { generateSchema, REPORT_NAMES, schemaPath } from "../../scripts/schemas.ts";

test.each(REPORT_NAMES)("the published %s schema matches its type (`npm run schemas` fixes it)", (name) => {
  expect(readFileSync(schemaPath(name), "utf8")).toBe(generateSchema(name));
});
