import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { analyze, check, compare, predict, size } from "../../src/index.ts";
import { MASK } from "../../src/privacy/secrets.ts";
import { asFirstReleaseStored } from "../../src/tune/released-masking.ts";
import { sparkwright } from "../support/cli.ts";
import { MARK, SECRET_SETTINGS, SECRET_TEXTS } from "../support/planted.ts";
import { scratch } from "../support/scratch.ts";
import { exception, log, MIB, node, scan, times } from "../support/synthetic-log.ts";
import { structured, terminated } from "../support/synthetic-stream.ts";
import { tunedJob } from "../support/tuned-job.ts";

const ONE_LINE = SECRET_TEXTS.filter((text) => !text.includes("\n") && !text.startsWith("spark.hadoop"));
/** With other text in these, the reader would not get as far as the rest. */
const STRUCTURE =
  /^(?:Event|Reason|Result|Spark Version|Value|spark\..*|metricType|Executor ID|id|runId|timestamp|watermark|.*Offset|.*streaming.*Id)$/;

function jobEvents(fails) {
  const job = log({ conf: { ...SECRET_SETTINGS, "spark.sql.adaptive.enabled": "false" } });
  const source = scan("sales", { "size of files read": MIB }, { PushedFilters: "[]" });
  const filter = node("Filter", "Filter (a#1 > 1)", {}, [source]);
  const error = `refused ${SECRET_SETTINGS["spark.myapp.mode"]}`;
  const failed = { reason: exception("java.sql.SQLException", error, `x\nCaused by: java.io.IOException: ${error}`) };
  const stage = {
    nodes: [filter, source],
    description: "load",
    stack: ["org.apache.spark.sql.Dataset.count(Dataset.scala:1)", "shop.Main$.main(Main.scala:4)"],
    rdds: [{ Name: "in", Callsite: "read at job.py:2", Scope: '{"name":"read"}' }],
    failure: fails ? error : undefined,
  };
  const tasks = [{ ms: 60_000, input: 900 * MIB }, ...times(9, { input: MIB }), { ...failed, index: 1 }];
  job.query(filter, () => job.stage(tasks, stage), {
    error: fails ? error : "",
    settings: { "spark.sql.shuffle.partitions": `8 ${MARK}`, "spark.myapp.late": `${MARK} late` },
  });
  job.removeExecutor("2", "lost").end();
  job.events[2].User = "etl";
  job.events[1]["Hadoop Properties"] = { "my.thing": MARK };
  job.events[1]["System Properties"] = { "sun.java.command": `SparkSubmit job.py ${MARK}` };
  return job.events;
}

function streamEvents() {
  const state = { rows: (batch) => 1e4 * batch };
  const otherSources = [{ description: "KafkaV2[Subscribe[refunds]]" }];
  const stream = structured({ batches: 10, state, watermark: () => 1, otherSources, shares: [9, 1, 1, 1] });
  return terminated(stream, "java.io.IOException: refused").end().events;
}

/** Adds a secret to each text, and with `everywhere` to each key of a map too. The forms take turns. */
function planted(events, { everywhere = false, from = 0 } = {}) {
  let count = from;
  const withSecret = (text) => `${text} ${ONE_LINE[count++ % ONE_LINE.length]}`;
  const plant = (key, value) => {
    if (everywhere && /^(?:metadata|\w+ Properties)$/.test(key)) return { ...value, [withSecret("key")]: "1" };
    const stays = everywhere ? key === "Event" : STRUCTURE.test(key) || value === "";
    return typeof value === "string" && !stays ? withSecret(value) : value;
  };
  return events.map((event) => `${JSON.stringify(event, plant)}\n`).join("");
}

const LOGS = {
  "a slow run": planted(jobEvents(false)),
  "a failed run": planted(jobEvents(true), { from: 40 }),
  "a run with one in its ids and keys": planted(jobEvents(true), { everywhere: true }),
  "a stream": planted(streamEvents(), { from: 10 }),
  "a damaged log": `${planted(jobEvents(false), { from: 70 })}{"Event":"${MARK}", password=${MARK}\n{"Event":"Spark${MARK}`,
};

const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

/** With the words around each, so that a failure says where. */
const leaksIn = (text) => text.match(new RegExp(`.{0,60}${MARK}.{0,20}`, "g")) ?? [];

async function expectNoLeak(args, exits = [0, 1, 2]) {
  const { code, stdout, stderr } = await sparkwright(args);
  expect(leaksIn(stdout + stderr), args.join(" ")).toEqual([]);
  expect(exits, `${args.join(" ")}: ${stderr}`).toContain(code);
  return stdout;
}

function expectPrivate(folder) {
  const files = filesUnder(folder);
  expect(files.length).toBeGreaterThan(0);
  for (const path of files) {
    expect(leaksIn(readFileSync(path, "utf8")), path).toEqual([]);
    expect(statSync(path).mode & 0o077, path).toBe(0);
  }
}

async function formatsOf(command) {
  const { stderr } = await sparkwright([command, "--format", "?", "x", "y"]);
  return /Allowed choices are (.*)\./.exec(stderr)[1].split(", ");
}

test.each(Object.entries(LOGS))("no output or stored file shows a secret of %s", async (_, text) => {
  const folder = scratch({ log: text, plain: log().stage(times(4, {})).end().text, "stored/.keep": "" });
  const [path, plain, stored] = ["log", "plain", "stored"].map((name) => join(folder, name));
  chmodSync(join(stored, ".keep"), 0o600);
  const commands = [
    ["analyze", path, "--verbose"],
    ["predict", path, "--executors", "4", "--conf", `spark.myapp.x=${MARK}`, "--verbose"],
    ["compare", plain, path, "--verbose"],
    ["fleet", path, plain, "--cache", join(stored, "cache"), "--verbose"],
    ["tune", "record", path, "--study", join(stored, "study.json")],
  ];
  for (const args of commands) {
    await expectNoLeak([...args, "--redact"]);
    for (const format of await formatsOf(args[0]))
      await expectNoLeak([...args, "--format", format], args[0] === "analyze" ? [0] : undefined);
  }
  for (const command of ["check", "lint"]) await expectNoLeak([command, path]);
  expectPrivate(stored);

  const bytes = new TextEncoder().encode(text);
  const answers = await Promise.allSettled([
    analyze(bytes),
    predict(bytes, { executors: 4 }),
    compare(readFileSync(plain), bytes),
  ]);
  expect(answers[0].status).toBe("fulfilled");
  expect(leaksIn(inspect(answers, { depth: null, maxArrayLength: null, maxStringLength: null }))).toEqual([]);
});

test("no output shows a secret of a configuration, and --update keeps it in the file", async () => {
  const settings = Object.entries(SECRET_SETTINGS).filter(([key]) => key !== "spark.task.maxFailures");
  const lines = settings.map(([key, value]) => `${key} ${value}\n`).join("");
  const folder = scratch({ "a.conf": `${lines}spark.task.maxFailures 4 ${MARK}\n${lines}`, "b.conf": lines });
  const cluster = ["--nodes", "4", "--node-cores", "8", "--node-memory", "32GB"];
  // `size` repeats a setting that it is given, unless that shows some sign of a secret. These show none.
  const signless = /appMasterEnv\.X$|myapp\.args$|JavaOptions$|AllTags$/;
  const telling = settings.filter(([key]) => !signless.test(key));
  const given = telling.flatMap(([key, value]) => ["--conf", `${key}=${value}`]);
  for (const format of await formatsOf("check"))
    await expectNoLeak(["check", join(folder, "a.conf"), ...cluster, "--format", format], [0, 1]);
  for (const format of await formatsOf("size")) {
    const output = await expectNoLeak(["size", ...cluster, ...given, "--format", format], [0]);
    expect(output).not.toContain(MASK);
  }
  await expectNoLeak(["size", ...cluster, ...given, "--update", join(folder, "b.conf")], [0]);
  const updated = readFileSync(join(folder, "b.conf"), "utf8");
  expect(updated).toContain(lines);
  expect(updated).not.toContain(MASK);

  const answers = [
    await check([{ name: "a.conf", text: lines }]),
    await size({
      cluster: { nodes: [{ count: 4, cores: 8, memoryMiB: 32768 }] },
      settings: Object.fromEntries(telling),
    }),
  ];
  expect(leaksIn(JSON.stringify(answers))).toEqual([]);
});

test("no error quotes a secret of the command line", async () => {
  const size = ["size", "--nodes", "4", "--node-cores", "8", "--node-memory", "32GB"];
  for (const args of [
    ["analyze", "log", `--password=${MARK}`],
    ["analyze", `jdbc:oracle:thin:scott/${MARK}@db:1521/o`],
    ["tune", "spark-submit", `--token=${MARK}`],
    [...size, "--conf", `spark.executor.memory=4g ${MARK}`],
  ])
    await expectNoLeak(args, [2]);
});

test("no output of lint shows a secret of the code", async () => {
  const lines = ONE_LINE.map((text) => `rows = spark.sql(${JSON.stringify(text)}).repartition(1).toPandas()\n`);
  const folder = scratch({ "job.py": `from pyspark.sql import SparkSession\n${lines.join("")}` });
  for (const format of await formatsOf("lint")) {
    const output = await expectNoLeak(["lint", folder, "--format", format, "--verbose"], [0, 1]);
    expect(output).toContain("job.py");
  }
});

describe("tune with a command", () => {
  const SECRET_WORDS = [
    ...["--conf", `spark.executorEnv.DB_PASS=${MARK}a`, "--conf", "spark.myapp.table=sales", "job.py"],
    ...["--url", `jdbc:oracle:thin:scott/${MARK}b@db:1521/o`, "--auth-code", `${MARK}code`, "--token", `${MARK}-t`],
  ];

  /** Its spark-submit leaves the log of a run that failed with a secret of the command in its error. */
  function setUp() {
    const failed = log()
      .stage([{ reason: exception("java.io.IOException", `refused ${MARK}-t`) }], { failure: `refused ${MARK}-t` })
      .end();
    const folder = scratch({
      app: failed.text,
      "spark-submit": `#!/bin/sh\nfor word; do case $word in spark.eventLog.dir=*) cp "$(dirname "$0")/app" "\${word#*file://}";; esac; done\nexit 1\n`,
    });
    const submit = join(folder, "spark-submit");
    chmodSync(submit, 0o755);
    const study = join(folder, "study.json");
    const args = (flags, words = SECRET_WORDS) => ["tune", "--study", study, ...flags, "--", submit, ...words];
    return { folder, submit, study, args };
  }
  const changed = (from, to) => SECRET_WORDS.map((word) => word.replace(from, to));

  test("prints and stores no secret, and only the owner can read what it keeps", async () => {
    const { folder, study, args } = setUp();
    for (const format of await formatsOf("tune")) await expectNoLeak(args(["--dry-run", "--format", format]), [0]);
    expect(await expectNoLeak(args(["--yes"]), [1])).toContain("No configuration");
    expect(leaksIn(readFileSync(study, "utf8"))).toEqual([]);
    for (const path of [study, join(folder, "study.runs")]) expect(statSync(path).mode & 0o077).toBe(0);

    await expectNoLeak(args(["--dry-run"], changed(`${MARK}a`, "renewed")), [0]);
    const other = await sparkwright(args(["--dry-run"], changed("=sales", "=orders")));
    expect(other.stderr).toContain("is a study of another command");
  });

  test("resumes a study of release 0.1.0, and takes the secrets out of it", async () => {
    const { submit, study, args } = setUp();
    await sparkwright(["tune", "record", "-", "--study", study], { stdin: tunedJob().bytes });
    const old = {
      ...JSON.parse(readFileSync(study, "utf8")),
      command: asFirstReleaseStored([submit, ...SECRET_WORDS]),
    };
    expect(old.command).toContain(`spark.executorEnv.DB_PASS=${MARK}a`);
    writeFileSync(study, JSON.stringify(old));
    chmodSync(study, 0o644);

    const other = await sparkwright(args(["--yes"], changed("=sales", "=orders")));
    expect(other.stderr).toContain("is a study of another command");
    await expectNoLeak(args(["--yes", "--trials", "1"]), [0, 1]);
    const saved = readFileSync(study, "utf8");
    expect(JSON.parse(saved).trials[0]).toEqual(old.trials[0]);
    expect(leaksIn(saved)).toEqual([]);
    expect(statSync(study).mode & 0o777).toBe(0o600);
    await expectNoLeak(args(["--dry-run"]), [0]);
  });
});
