import { expect, test } from "vitest";
import { sparkwright } from "../../support/cli.ts";
import { log, node, START, times } from "../../support/synthetic-log.ts";

const HOUR = 3_600_000;
const notebook = log({ name: "Databricks Shell" })
  .query(node("First"), (query) => query.stage(times(8, { ms: 30_000, gcMs: 15_000 })))
  .wait(HOUR)
  .query(node("Second"), (query) => query.stage(times(4, { ms: 20_000 })))
  .end();
const slice = (...flags) => sparkwright(["analyze", "-", "-f", "json", ...flags], { stdin: notebook.bytes });
const iso = (ms) => new Date(START + ms).toISOString();

test.each([
  [["--sql", "0"], 8],
  [["--sql", "1"], 4],
  [["--to", "2m"], 8],
  [["--from", "1h 30s"], 4],
  [["--from", iso(HOUR + 30_000)], 4],
  [["--to", iso(2 * HOUR + 120_000).replace("Z", "+02:00")], 8],
])("%j selects %i tasks, and only their findings", async (flags, tasks) => {
  const { totals, findings, app } = (await slice(...flags)).json();
  expect(totals.tasks).toBe(tasks);
  expect(app.jobs).toBe(1);
  expect(app.durationMs).toBeLessThanOrEqual(120_000);
  expect(findings.some(({ rule }) => rule === "gc-pressure")).toBe(tasks === 8);
  expect(findings.some(({ rule }) => rule === "idle-executors")).toBe(false);
});

test.each([
  [["--sql", "7"], "Its IDs are: 0 and 1"],
  [["--sql", "one"], "SQL tab"],
  [["--from", "3h"], "select no part of the log"],
  [["--from", "10"], "such as 90m"],
  [["--from", "2023-13-01"], "such as 90m"],
  [["--sql", "0", "--to", "1h"], "Choose either"],
])("%j is refused", async (flags, message) => {
  expect(await slice(...flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
