import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { RECORDED, textOfLog } from "../lab/fleet-logs.ts";
import { formatCount } from "../src/base/format.ts";
import { summariesLine } from "../src/fleet/summaries-file.ts";
import { gathered, type Scan } from "../src/fleet/summary.ts";
import type { FleetReport } from "../src/report/json/fleet.ts";
import { table } from "../src/report/text.ts";
import { sumOf } from "../src/run/numbers.ts";
import { fromHere } from "./environment.ts";
import { CLI } from "./measure.ts";

// Needs Linux, for `taskset`: a run on one core must not have another for its garbage collector.

const LOGS = 1000;
const MERGED = 100_000;
const RUNS_PER_JOB = 20;
const MB = 1e6;

interface Measure {
  ms: number;
  peakBytes: number;
  report: FleetReport;
}

/** The lab's recorded logs in turn, each under a new id. Returns their size as text. */
async function writeLogs(folder: string): Promise<number> {
  const names = readdirSync(RECORDED, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".zstd"));
  let textBytes = 0;
  mkdirSync(folder);
  for (const [first, name] of names.sort().entries()) {
    const text = await textOfLog(join(RECORDED, name));
    // A gzip file may have several members, so all but the head is packed only once.
    const cut = text.indexOf("\n", text.indexOf('"App ID"')) + 1;
    const rest = gzipSync(text.slice(cut));
    for (let number = first; number < LOGS; number += names.length) {
      const head = text.slice(0, cut).replace(/"App ID":"[^"]*"/, `"App ID":"app-${number}"`);
      writeFileSync(join(folder, `app-${number}.gz`), Buffer.concat([gzipSync(head), rest]));
      textBytes += text.length;
    }
  }
  return textBytes;
}

/** The cache's summaries again and again, as the Spark job would write them. Returns their size. */
function writeSummaries(cache: string, folder: string): number {
  const { runs } = gathered(
    readdirSync(cache, { recursive: true, encoding: "utf8" })
      .filter((name) => /[\da-f]{62}$/.test(name))
      .map((name): Scan => JSON.parse(readFileSync(join(cache, name), "utf8").split("\n")[1] as string)),
  );
  let bytes = 0;
  mkdirSync(folder);
  for (let part = 0; part < MERGED / LOGS; part++) {
    const lines = runs.map((run, index) => {
      const identity = { id: `app-${part}-${index}`, user: `user-${index}-${Math.floor(part / RUNS_PER_JOB)}` };
      return summariesLine(gathered([{ runs: [{ ...run, ...identity }] }]));
    });
    writeFileSync(join(folder, `part-${part}`), lines.join(""));
    bytes += sumOf(lines, ({ length }) => length);
  }
  return bytes;
}

function measure(cores: string, args: readonly string[]): Measure {
  const node = [process.execPath, "--require", fromHere("report-peak-memory.cjs"), CLI];
  const started = performance.now();
  const { status, output } = spawnSync("taskset", ["--cpu-list", cores, ...node, "fleet", "-f", "json", ...args], {
    stdio: ["ignore", "pipe", "inherit", "pipe"],
    env: { PATH: "/usr/bin:/bin" },
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  const ms = performance.now() - started;
  assert.equal(status, 0);
  return { ms, peakBytes: Number(output[3]), report: JSON.parse(String(output[1])) };
}

const folder = mkdtempSync(join(tmpdir(), "sparkwright-bench-"));
try {
  const [logs, cache, summaries] = ["logs", "cache", "summaries"].map((name) => join(folder, name)) as [
    string,
    string,
    string,
  ];
  const textBytes = await writeLogs(logs);
  const one = measure("0", [logs, "--cache", join(folder, "other-cache")]);
  const two = measure("0,1", [logs, "--cache", cache]);
  const again = measure("0,1", [logs, "--cache", cache]);
  const summaryBytes = writeSummaries(cache, summaries);
  const merge = measure("0,1", [summaries, "--no-cache"]);
  assert.equal(two.report.apps.length, LOGS);
  assert.equal(merge.report.apps.length, MERGED);
  assert.deepEqual(one.report, two.report);
  assert.deepEqual(again.report, two.report);

  const row = (name: string, { ms, peakBytes }: Measure, ratio: string): string[] => [
    name,
    `${(ms / 1000).toFixed(2)} s`,
    `${Math.round(peakBytes / MB)} MB`,
    ratio,
  ];
  const tasks = sumOf(two.report.apps, ({ totals }) => totals.tasks);
  console.log(`${formatCount(LOGS)} logs, ${formatCount(textBytes / MB)} MB as text, ${formatCount(tasks)} tasks`);
  const rows = [
    ["", "time", "peak memory", ""],
    row("one core", one, `${(textBytes / MB / (one.ms / 1000)).toFixed(1)} MB/s`),
    row("two cores", two, `${(one.ms / two.ms).toFixed(2)}x as fast`),
    row("two cores, again", again, `${((100 * again.ms) / two.ms).toFixed(1)}% of the first run`),
    row(`merging ${formatCount(MERGED)} summaries`, merge, `${formatCount(summaryBytes / MB)} MB of them`),
  ];
  console.log(table(rows, "lrrl").join("\n"));
} finally {
  rmSync(folder, { recursive: true });
}
