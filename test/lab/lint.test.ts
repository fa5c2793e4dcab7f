import { readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { installSpark, SPARK_LINES } from "../../lab/install.ts";
import { type Outcome, runWorkload } from "../../lab/spark.ts";
import { isFixedAtStart } from "../../src/lint/patterns/start-settings.ts";
import { knownKeys } from "../../src/spark/known-keys.ts";
import { sparkwright } from "../support/cli.ts";

const JOB = fileURLToPath(new URL("../../lab/workloads/lint/two_collects.py", import.meta.url));
const lineOf = (start) =>
  readFileSync(JOB, "utf8")
    .split("\n")
    .findIndex((line) => line.startsWith(start)) + 1;
const FIXED_KEYS = knownKeys().filter(isFixedAtStart);

describe.each(SPARK_LINES)("Spark %s", (line) => {
  let outcome: Outcome;
  beforeAll(async () => {
    const submission = { workload: "lint/two_collects", master: "local[2]", args: FIXED_KEYS };
    outcome = await runWorkload(await installSpark(line), submission);
    expect(outcome.exitCode, outcome.output).toBe(0);
    return () => rmSync(outcome.folder, { recursive: true });
  });

  test("the log puts the costly line first, and makes info of the trivial one", async () => {
    const lint = async (...flags) => (await sparkwright(["lint", JOB, "-f", "json", ...flags])).json().findings;
    const [trivial, costly] = [lineOf("names ="), lineOf("digests =")];
    expect(await lint()).toMatchObject([
      { line: trivial, severity: "warning" },
      { line: costly, severity: "info" },
    ]);
    const priced = await lint("--log", outcome.eventLog);
    expect(priced).toMatchObject([
      // Its time goes on hashing, and its rows are too few to be a risk to the driver.
      { line: costly, severity: "info" },
      { line: trivial, severity: "info" },
    ]);
    expect(priced[0].cost.wallMs).toBeGreaterThan(5 * priced[1].cost.wallMs);
  });

  test("a running session refuses every key that late-setting says it does", () => {
    expect(outcome.output.match(/^ACCEPTED .*/gm) ?? []).toEqual([]);
    expect(outcome.output.match(/^REFUSED /gm)).toHaveLength(FIXED_KEYS.length);
  });
});
