import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { schemaErrors } from "../support/schema.ts";
import { scratch } from "../support/scratch.ts";
import { log, times } from "../support/synthetic-log.ts";
import { builtSparkwright, EXAMPLE, RELEASES } from "./releases.ts";

// The fleet's cache is left out: each entry is sealed with a digest of the analyser, so no other release reads it.

// Only what a file states is compared. What is estimated from it may be corrected, and any message may be reworded.
const TRIAL_FACTS = ["role", "settings", "outcome", "appId", "durationMs", "coreHours", "gibHours"];
const RUN_FACTS = ["id", "name", "user", "sparkVersion", "start", "durationMs", "outcome", "totals"];

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const pick = (object, fields) => Object.fromEntries(fields.map((field) => [field, object[field]]));

/** The chosen fields of each item, by its key, so that the order of the list is free to change. */
function indexed(items, key, fields) {
  return Object.fromEntries(items.map((item) => [item[key], pick(item, fields)]));
}

async function outputOf(args, options) {
  const { code, stdout, stderr } = await builtSparkwright(args, options);
  expect(code, stderr).toBe(0);
  return stdout;
}

describe.each(RELEASES)("what was stored with $version", ({ folder, released }) => {
  function copyOfRecord() {
    const copy = scratch();
    cpSync(folder, copy, { recursive: true });
    return copy;
  }

  /** The release's report of some stored files, and today's from the same command. */
  async function reports(name) {
    const { args, report } = readJson(folder, "reports", `${name}.json`);
    const today = JSON.parse(await outputOf(args, { cwd: copyOfRecord() }));
    expect(schemaErrors(args[0], today)).toEqual([]);
    return { stored: report, today };
  }

  // A field that is added to version 1 of a report must be optional in its schema, since stored reports lack it.
  test.each(readdirSync(join(folder, "reports")))("the report %s is valid by today's schema", (file) => {
    const { args, report } = readJson(folder, "reports", file);
    expect(schemaErrors(args[0], report)).toEqual([]);
  });

  test.each(["cluster-capacity", "cluster-fair", "cluster-kubernetes", "cluster-limits"])(
    "%s describes the same cluster",
    async (name) => {
      const { stored, today } = await reports(name);
      expect(today).toMatchObject(pick(stored, ["manager", "deployMode"]));
      expect(today.executorsThatFit > 0).toBe(stored.executorsThatFit > 0);
      // A key that is no longer read shows as an assumption.
      const wasGiven = ({ flag }) =>
        `check ${flag}` in released.commands && !stored.assumptions.some((assumed) => assumed.flag === flag);
      expect(today.assumptions.filter(wasGiven)).toEqual([]);
    },
  );

  test("the project file sets every threshold, and turns the same rules off", async () => {
    const { stored, today } = await reports("project");
    const byId = ({ rules }) => indexed(rules, "id", ["enabled", "thresholds"]);
    expect(byId(today)).toMatchObject(byId(stored));
  });

  test("the project file is found in the working folder, and its threshold decides a finding", async () => {
    const rulesFound = async (files) => {
      const report = JSON.parse(await outputOf(["analyze", EXAMPLE, "--format", "json"], { cwd: scratch(files) }));
      return report.findings.map(({ rule }) => rule);
    };
    const project = readFileSync(join(folder, "project.yaml"));
    const [without, withProject] = await Promise.all([rulesFound({}), rulesFound({ "sparkwright.yaml": project })]);
    expect(without).toContain("data-skew");
    expect(withProject).not.toContain("data-skew");
  });

  test.each(["study-unfinished", "study-finished", "study-command"])(
    "%s has the same trials, and is as far along",
    async (name) => {
      const { stored, today } = await reports(name);
      expect(today).toMatchObject({
        ...pick(stored, ["appName", "goal"]),
        dimensions: stored.dimensions.map((dimension) => pick(dimension, ["name"])),
        trials: stored.trials.map((trial) => pick(trial, TRIAL_FACTS)),
      });
      expect(today.next !== undefined).toBe(stored.next !== undefined);
    },
  );

  test("a finished study goes on printing its answer", async () => {
    const { settings } = readJson(folder, "reports", "study-finished.json").report;
    const flags = Object.entries(settings).map(([key, value]) => `--conf ${key}=${value}`);
    const printed = await outputOf(["tune", "next", "--study", "study-finished.json"], { cwd: copyOfRecord() });
    expect(flags).not.toEqual([]);
    expect(printed).toBe(`${flags.join(" ")}\n`);
  });

  test.each(["study-unfinished.json", "study-finished.json"])("%s takes a run, and keeps all it had", async (file) => {
    const cwd = copyOfRecord();
    const stored = readJson(folder, file);
    const id = "application_1800000000000_0001";
    const run = log({ id, name: stored.appName, conf: stored.trials.at(-1).settings }).stage(times(4, { ms: 1000 }));
    await outputOf(["tune", "record", "-", "--study", file], { cwd, stdin: run.end().text });
    expect(readJson(cwd, file)).toMatchObject({ ...stored, trials: [...stored.trials, { appId: id }] });
  });

  test("the Spark job's summaries give the same runs, usage and causes", async () => {
    const { stored, today } = await reports("summaries");
    expect(stored.apps).not.toEqual([]);
    expect(today.apps).toHaveLength(stored.apps.length);
    expect(indexed(today.apps, "source", RUN_FACTS)).toMatchObject(indexed(stored.apps, "source", RUN_FACTS));
    for (const unit of ["coreHours", "gibHours"]) expect(today.held[unit]).toBeCloseTo(stored.held[unit], 6);
    expect(indexed(today.causes, "rule", [])).toMatchObject(indexed(stored.causes, "rule", []));
    for (const list of ["unreadable", "ignored"])
      expect(indexed(today[list], "source", [])).toEqual(indexed(stored[list], "source", []));
  });
});
