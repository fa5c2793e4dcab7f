// Records a release for test/released: its interface, and files that it wrote or read with its reports of them.
// Usage: npx tsx scripts/record-release.ts FOLDER, where FOLDER is a built checkout of the release. It needs `zstd`.

import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Document, visit } from "yaml";
import { READERS } from "./release-interface.ts";

const PRICES = ["--core-hour-price", "0.04", "--gib-hour-price", "0.005"];

const folder = process.argv[2];
if (folder === undefined) throw new Error("Name the folder of a built release.");
const release = resolve(folder);
const { version } = JSON.parse(readFileSync(join(release, "package.json"), "utf8"));
const record = fileURLToPath(new URL(`../test/fixtures/released/${version}`, import.meta.url));
if (existsSync(record)) throw new Error(`${version} is already recorded, and a record never changes.`);

const work = mkdtempSync(join(tmpdir(), "sparkwright-record-"));
const logPath = (name: string): string => join(release, "test", "fixtures", "logs", `${name}.zstd`);
const jsonText = (value: unknown): string => `${JSON.stringify(value, null, 1)}\n`;

function sparkwright(args: string[], input?: string | Buffer): string {
  const cli = join(release, "dist", "cli.js");
  return execFileSync(process.execPath, [cli, ...args], { cwd: work, input, encoding: "utf8", stdio: "pipe" });
}

function write(name: string, text: string): void {
  writeFileSync(join(work, name), text);
}

function yamlText(value: unknown): string {
  const document = new Document(value);
  visit(document, {
    Seq(_, list) {
      list.flow = true;
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** Runs a command, and keeps its JSON report with the arguments that gave it. */
function keepReport(name: string, [command = "", ...rest]: string[], input?: Buffer): void {
  const args = [command, "--format", "json", ...rest];
  write(`reports/${name}.json`, jsonText({ args, report: JSON.parse(sparkwright(args, input)) }));
}

async function recordInterface(): Promise<void> {
  const sections: Record<string, unknown> = {};
  for (const [name, read] of Object.entries(READERS)) sections[name] = await read(release);
  write("interface.yaml", `# The interface of ${version}, from scripts/record-release.ts.\n${yamlText(sections)}`);
}

/** Between them they have every key, and each figure differs from its default. */
const CLUSTER_FILES = {
  "cluster-capacity.yaml": `version: 1
manager: yarn
deployMode: cluster
apps: 2
vcoresPerCore: 2
scheduler: capacity
calculator: dominant
minAllocation: 768m
maxAllocation: 20 GiB
maxCores: 6
amShare: 0.02
nodes:
  - count: 6
    cores: 16
    memory: 128GB
    usableMemory: 100 GiB
    usableCores: 14
  - count: 2
    type: m5.2xlarge
  - count: 1
    cores: 8
    memory: 49152
`,
  "cluster-fair.json": jsonText({
    version: 1,
    platform: "emr",
    scheduler: "fair",
    incrementAllocation: "1.5g",
    nodes: [{ count: 4, type: "r5.2xlarge" }],
  }),
  "cluster-kubernetes.yaml": "manager: kubernetes\nnodes: { count: 3, cores: 8, memory: 32Gi }\n",
};

function recordClusters(): void {
  write("fits.conf", "spark.executor.instances 40\nspark.executor.cores 4\nspark.executor.memory 7g\n");
  write("too-large.conf", "spark.executor.cores 8\nspark.executor.memory 24g\n");
  const check = (cluster: string, conf: string): string[] => ["check", conf, "--cluster", cluster, "--fail-on=never"];
  for (const [name, text] of Object.entries(CLUSTER_FILES)) {
    write(name, text);
    keepReport(name.replace(/\.\w+$/, ""), check(name, "fits.conf"));
  }
  keepReport("cluster-limits", check("cluster-capacity.yaml", "too-large.conf"));
}

/** Names every rule, halves every threshold, and takes turns with the four ways to write on and off. */
function recordProject(): void {
  const rules: { id: string; thresholds: Record<string, number> }[] = JSON.parse(
    sparkwright(["rules", "--format", "json"]),
  ).rules;
  const switches = ["on", "off", true, false];
  const choices = rules.map(({ id, thresholds }, index) => {
    const halved = Object.entries(thresholds).map(([name, value]) => [name, value / 2]);
    return [id, halved.length > 0 ? Object.fromEntries(halved) : switches[index % switches.length]];
  });
  // No task of the bundled example takes an hour, so this hides its skew.
  const hidesSkew = { "data-skew": { minTaskMs: 3_600_000 } };
  write("project.yaml", yamlText({ version: 1, rules: { ...Object.fromEntries(choices), ...hidesSkew } }));
  keepReport("project", ["rules", "--project", "project.yaml"]);
}

/** A recorded log as another run of its job: with its own id, and the settings that it was submitted with. */
function rerun(name: string, number: number, settings: Record<string, string>): string {
  const events = execFileSync("zstd", ["-dc", logPath(name)], { encoding: "utf8", maxBuffer: 2 ** 30 }).split("\n");
  const changed = events.filter(Boolean).map((line) => {
    const event = JSON.parse(line);
    if (event["App ID"]) event["App ID"] = `application_1700000000000_${String(number).padStart(4, "0")}`;
    for (const properties of [event["Spark Properties"], event.Properties]) Object.assign(properties ?? {}, settings);
    return `${JSON.stringify(event)}\n`;
  });
  return changed.join("");
}

/** Follows `tune next` for so many runs. The job's healthy log stands for any run with other settings. */
function recordScheduledStudy(name: string, job: string, runs: number, flags: string[]): void {
  const study = ["--study", `${name}.json`];
  for (let number = 1; number <= runs; number++) {
    const { next } = JSON.parse(sparkwright(["tune", "next", ...study, "--format", "json"]));
    if (!next) break;
    const log = Object.keys(next.settings).length === 0 ? job : `${job}-healthy`;
    sparkwright(["tune", "record", "-", ...study, ...flags], rerun(log, number, next.settings));
  }
  keepReport(name, ["tune", "next", ...study]);
}

/** A stand-in for spark-submit leaves the same log whatever it is given, as a job that sets its own settings does. */
function recordCommandStudy(): void {
  const copyLog = `cp '${logPath("proof/spill")}' "\${word#*=file://}/app-1.zstd"`;
  const standIn = `#!/bin/sh\nfor word; do case $word in spark.eventLog.dir=*) ${copyLog};; esac; done\n`;
  writeFileSync(join(work, "spark-submit"), standIn, { mode: 0o755 });
  const study = ["--study", "study-command.json"];
  const command = ["--", "./spark-submit", "--master", "yarn", "job.py", "--password", "not-kept"];
  sparkwright(["tune", ...study, "--yes", "--trials", "2", ...command]);
  keepReport("study-command", ["tune", ...study, "--dry-run", ...command]);
  for (const name of ["spark-submit", "study-command.runs"]) rmSync(join(work, name), { recursive: true });
}

/** Feeds the analyser as job/FleetJob.java does, so the lines are those of a part file of the Spark job. */
function recordSummaries(): void {
  const frame = (kind: string, content: string | Buffer = ""): Buffer => {
    const header = Buffer.from(`${kind}0000`);
    header.writeUInt32BE(Buffer.byteLength(content), 1);
    return Buffer.concat([header, Buffer.from(content)]);
  };
  const batch = (name: string, content: Buffer): Buffer[] => [
    frame("N", `hdfs:///spark-logs/${name.replace(/.*\//, "")}`),
    content,
    frame("E"),
  ];
  const logs = [
    ...[
      "heap-exhaustion",
      "recomputation",
      "recomputation-healthy",
      "oversized-allocation",
      "skewed-join",
      "spill",
    ].map((name) => `proof/${name}`),
    "small-4",
  ];
  const input = Buffer.concat([
    ...logs.flatMap((name) => batch(`${name}.zstd`, frame("D", readFileSync(logPath(name))))),
    ...batch("notes.txt", frame("D", "Not a log.\n")),
    ...batch("locked.zstd", frame("F", "Permission denied")),
  ]);
  const analyser = join(release, "dist", "job", "analyser.mjs");
  write(
    "summaries.jsonl",
    execFileSync(process.execPath, [analyser], { input, encoding: "utf8" }).replace("ready\n", ""),
  );
  keepReport("summaries", ["fleet", "summaries.jsonl", "--no-cache", ...PRICES]);
}

function recordOtherReports(): void {
  const log = readFileSync(join(release, "examples", "skewed-join.zstd"));
  const copies = { "before.zstd": "proof/spill", "after.zstd": "proof/spill-healthy" };
  for (const [copy, name] of Object.entries(copies)) cpSync(logPath(name), join(work, copy));
  keepReport("compare", ["compare", ...Object.keys(copies)]);
  for (const copy of Object.keys(copies)) rmSync(join(work, copy));
  keepReport("analyze", ["analyze", "-"], log);
  keepReport("predict", ["predict", "-", "--executors", "4"], log);
  keepReport("size", ["size", "--cluster", "cluster-fair.json"]);
  keepReport("lint", ["lint", "-"], Buffer.from("import pyspark\nrdd.groupByKey().mapValues(sum)\n"));
}

try {
  mkdirSync(join(work, "reports"));
  await recordInterface();
  recordClusters();
  recordProject();
  recordScheduledStudy("study-unfinished", "proof/heap-exhaustion", 3, ["--keep", "spark.executor.cores", ...PRICES]);
  recordScheduledStudy("study-finished", "proof/too-many-partitions", 20, ["--goal", "speed", "--trials", "3"]);
  recordCommandStudy();
  recordSummaries();
  recordOtherReports();
  cpSync(work, record, { recursive: true });
} finally {
  rmSync(work, { recursive: true });
}
