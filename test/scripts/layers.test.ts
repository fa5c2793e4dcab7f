import { expect, test } from "vitest";
import { layerViolations } from "../../scripts/layers.ts";

const violations = (path, source) => layerViolations(path, source, ["fs"]);

test.each([
  ["rules/run/a.ts", 'import { x } from "../../run/run.ts";'],
  ["rules/run/a.ts", 'import { x } from "../rule.ts";'],
  ["rules/registry.ts", 'import { x } from "../lint/rules/index.ts";'],
  ["host/a.ts", 'import fs from "node:fs"; process.env.X;'],
])("%s may say %s", (path, source) => {
  expect(violations(path, source)).toEqual([]);
});

test.each([
  ["run/a.ts", 'import type { X } from "../rules/rule.ts";'],
  ["run/a.ts", 'await import("../host/files.ts");'],
  ["cli/a.ts", 'export * from "../index.ts";'],
  ["eventlog/a.ts", 'import zlib from "node:zlib";'],
  ["eventlog/a.ts", 'import fs from "fs";'],
  ["eventlog/a.ts", "Buffer.from([]);"],
  ["rules/run/a.ts", 'import { x } from "../../lint/rules/index.ts";'],
  ["rules/run/a.ts", 'import { x } from "../registry.ts";'],
  ["misc/a.ts", ""],
])("%s may not say %s", (path, source) => {
  expect(violations(path, source)).toHaveLength(1);
});
