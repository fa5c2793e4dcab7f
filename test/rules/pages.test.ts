import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ALL_RULES } from "../../src/rules/registry.ts";

const at = (path) => new URL(`../../${path}`, import.meta.url);
const read = (path) => readFileSync(at(path), "utf8");
const TESTS = { log: "rules/run/*.test", configuration: "rules/config/*.test", code: "lint/rules/*.cases" };
const SIZING_TESTS = read("test/size/size.test.ts") + read("test/sizing/guides.test.ts");

test.each(ALL_RULES)("$id has its page and its test", ({ id, reads, thresholds = {} }) => {
  const page = read(`docs/rules/${id}.md`);
  expect(page).toMatch(new RegExp(`^# ${id}\\n[\\s\\S]+## How it decides\\n[\\s\\S]+## When to ignore it\\n\\n\\S`));
  for (const name of Object.keys(thresholds)) expect(page).toContain(`\`${name}\``);
  if (reads === "sizing") expect(SIZING_TESTS).toContain(`"${id}"`);
  else expect(existsSync(at(`test/${TESTS[reads].replace("*", id)}.ts`))).toBe(true);
});

test("no page is without its rule", () => {
  expect(readdirSync(at("docs/rules")).sort()).toEqual(ALL_RULES.map(({ id }) => `${id}.md`).sort());
});
