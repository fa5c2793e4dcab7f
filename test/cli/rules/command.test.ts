import { join } from "node:path";
import { expect, test } from "vitest";
import { ALL_RULES } from "../../../src/rules/registry.ts";
import { sparkwright } from "../../support/cli.ts";
import { EXAMPLE } from "../../support/logs.ts";
import { schemaErrors } from "../../support/schema.ts";
import { scratch } from "../../support/scratch.ts";

const project = (content) => ["--project", join(scratch({ "sparkwright.yaml": content }), "sparkwright.yaml")];
const rulesIn = async (args, options) =>
  (await sparkwright([...args, "-f", "json"], options)).json().findings.map(({ rule }) => rule);

test("every rule is listed", async () => {
  const [{ stdout }, json] = [await sparkwright(["rules"]), (await sparkwright(["rules", "-f", "json"])).json()];
  for (const { id } of ALL_RULES) expect(stdout).toContain(`  ${id} `);
  expect(schemaErrors("rules", json)).toEqual([]);
});

test("a rule is explained, with the thresholds in effect", async () => {
  const { stdout } = await sparkwright([
    "rules",
    "gc-pressure",
    ...project("version: 1\nrules:\n  gc-pressure: {maxShare: 0.25}"),
  ]);
  expect(stdout).toMatch(/How it decides[\s\S]*When to ignore it[\s\S]*maxShare +0\.25/);
});

test("an unknown rule gets a suggestion", async () => {
  expect(await sparkwright(["rules", "data-skwe"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"data-skew"'),
  });
});

test.each([
  "version: 1\nrules:\n  data-skew: off\n",
  "\ufeffversion: 1\r\nrules:\r\n  data-skew: false\r\n",
  '{"version": 1, "rules": {"data-skew": {"minTaskMs": 600000}}}',
])("%j silences the example's skew", async (content) => {
  expect(await rulesIn(["analyze", EXAMPLE, ...project("version: 1")])).toContain("data-skew");
  expect(await rulesIn(["analyze", EXAMPLE, ...project(content)])).not.toContain("data-skew");
});

test.each([
  [["check", "-"], "large-heap"],
  [["size", "--nodes", "50", "--node-cores", "8", "--node-memory", "64g"], "slow-nodes"],
])("%j obeys the project file too", async (args, rule) => {
  const input = { stdin: "spark.executor.memory 33g" };
  expect(await rulesIn(args, input)).toContain(rule);
  expect(await rulesIn([...args, ...project(`version: 1\nrules: {${rule}: off}`)], input)).not.toContain(rule);
});

test.each([
  ["rules: {}", 'must start with "version: 1"'],
  ["version: 2", "upgrade sparkwright"],
  ["version: 1\nrule: {}", 'Did you mean "rules"'],
  ["version: 1\nrules: {spil: off}", 'Did you mean "spill"'],
  ["version: 1\nrules: {spill: maybe}", "takes off, on"],
  ["version: 1\nrules: {spill: {minimum: 1}}", "It has minSpillMiB"],
  ["version: 1\nrules: {spill: {minSpillMiB: 1g}}", "without a unit"],
  ["version: 1\nrules: {gc-pressure: {maxShare: 20}}", "from 0 to 1"],
  ["version: 1\nrules: [spill]", "must map"],
  ["version: 1\nrules: {spill: off", "not valid YAML"],
  ["version: 1\nrules: *missing", "alias"],
])("%j is refused", async (content, message) => {
  const { code, stderr } = await sparkwright(["analyze", EXAMPLE, ...project(content)]);
  expect(code).toBe(2);
  expect(stderr).toContain("sparkwright.yaml");
  expect(stderr).toContain(message);
});
