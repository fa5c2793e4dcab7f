import { expect } from "vitest";
import { testRunRule } from "../../support/run-rule.ts";
import { log, node, scan, scanQuery, times } from "../../support/synthetic-log.ts";

const tasks = times(4, { ms: 2000 });
const afterPause = (options) => log(options).wait(20_000);
const wide = (built, last) =>
  scanQuery(built, tasks, scan("products"), ["Project", `Project [id#1, ${last}, ... 400 more fields]`]);
const deep = (count) => scanQuery(afterPause(), tasks, scan("rates"), ...times(count, () => ["Filter"]));
const union = node(
  "Union",
  "Union",
  {},
  times(300, () => scan("rates")),
);

testRunRule("slow-planning", {
  fires: {
    "many computed columns": [
      wide(afterPause(), "(a#2 * 2) AS b#3"),
      { cost: { wallMs: 21_000 }, says: "about 401 columns", code: expect.stringContaining("products.select(") },
    ],
    "a deep plan": [deep(300), { says: "checkpoint" }],
    "a union from a loop": [
      afterPause().query(union, (query) => query.stage(tasks)),
      { says: "union of 300 branches" },
    ],
  },
  silent: {
    "a pause before a small plan": deep(20),
    "a wide table whose columns are only passed on": wide(afterPause(), "b#3"),
    "a pause at a shell's prompt": wide(afterPause({ name: "PySparkShell" }), "(a#2 * 2) AS b#3"),
  },
});
