import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { packTar } from "modern-tar";
import { expect, test } from "vitest";
import { sparkwright } from "../support/cli.ts";
import { decoded, EXAMPLE, fixture } from "../support/logs.ts";

const RUNS = Number(process.env.FUZZ_RUNS ?? 25);
const options = { timeout: 120_000 + 1000 * RUNS };

/** Our own faults exit 70, and a number that went wrong shows in the text. */
async function survives(args, stdin) {
  const { code, stdout, stderr } = await sparkwright(args, { stdin });
  expect([0, 2], stderr).toContain(code);
  if (!args.includes("html")) expect(stdout + stderr).not.toMatch(/\bNaN\b|Infinity|∞|\bundefined\b|\[object /);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what must not be there
  expect(stdout + stderr).not.toMatch(/[\0-\x08\x0b-\x1f\x7f-\x9f]/);
}

const plain = await decoded(fixture("bad-record.zstd"));
const eventsOf = (bytes) => `${bytes}`.trimEnd().split("\n");
const containers = {
  plain,
  gzip: gzipSync(plain),
  ...Object.fromEntries(
    ["zstd", "lz4", "snappy", "lzf"].map((codec) => [codec, readFileSync(fixture(`small-3.5.${codec}`))]),
  ),
  zip: zipSync({ "eventlog_v2_a/events_1_a": plain, "eventlog_v2_a/appstatus_a": new Uint8Array() }),
  tar: await packTar([{ header: { name: "log.gz", size: gzipSync(plain).length }, body: gzipSync(plain) }]),
  "UTF-16": Buffer.from(`\ufeff${plain}`, "utf16le"),
  "pretty-printed": Buffer.from(JSON.stringify(eventsOf(plain).map(JSON.parse), null, 1)),
};

test.each(Object.keys(containers))("damaged bytes of %s crash nothing", options, async (name) => {
  const original = Buffer.from(containers[name]);
  // Headers and indexes lie at the two ends.
  const place = fc.oneof(
    fc.nat(original.length),
    fc.nat(600),
    fc.nat(200).map((back) => original.length - back),
  );
  const inserted = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom([0xff, 0xff, 0xff, 0xff], [0, 0, 0, 0], [0x7f, 0xff, 0xff, 0xff]),
    place.map((from) => original.subarray(from, from + 300)),
  );
  const splice = fc.record({ at: place, inserted, removed: fc.option(fc.nat(500), { freq: 2 }) });
  await fc.assert(
    fc.asyncProperty(fc.array(splice, { minLength: 1, maxLength: 6 }), (splices) => {
      const damage = (bytes, { at, inserted, removed }) =>
        Buffer.concat([
          bytes.subarray(0, at),
          Buffer.from(inserted),
          bytes.subarray(at + (removed ?? inserted.length)),
        ]);
      return survives(["analyze", "-"], splices.reduce(damage, original));
    }),
    { numRuns: RUNS },
  );
});

const inFolder = (folder) => readdirSync(fixture(folder)).map((name) => fixture(`${folder}/${name}`));
const OTHERS = [
  ...["heap", "lost-executor", "table-formats/delta-conflict-fault", "table-formats/iceberg-merge-fault"],
  ...["behind-kafka-4-fault", "silent-source-3.5-fault", "receiver"].map((name) => `streams/${name}`),
];
const paths = [EXAMPLE, ...OTHERS.map((name) => fixture(`${name}.zstd`)), ...inFolder("patterns")];
const logs = await Promise.all(paths.map(async (path) => eventsOf(await decoded(path))));

const ODD_NUMBERS = [0, -1, 1, 0.5, 1e6, 2 ** 31, 1e13, 8e15, 9e18, 1e308];
const ODD_TEXTS = ["", "0", "-1", "1e9", "99999999999g", "true", "driver", "__proto__", "constructor", "\x1b[2J\x9b"];
const oddValue = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...ODD_NUMBERS) },
  { weight: 2, arbitrary: fc.constantFrom(...ODD_TEXTS) },
  { weight: 1, arbitrary: fc.constantFrom(null, undefined, true, [], {}, [[0]]) },
);
const SETTINGS = `executor.cores executor.instances executor.memory task.cpus cores.max master memory.fraction
  default.parallelism sql.shuffle.partitions sql.files.maxPartitionBytes sql.adaptive.advisoryPartitionSizeInBytes
  dynamicAllocation.enabled dynamicAllocation.maxExecutors dynamicAllocation.schedulerBacklogTimeout`.split(/\s+/);

/** Follows `turns` into an event, and puts `value` where they end. */
function replaced(parent, [turn, ...turns], value) {
  const keys = parent && typeof parent === "object" && turn !== undefined ? Object.keys(parent) : [];
  if (keys.length === 0) return value;
  const key = keys[turn % keys.length];
  parent[key] = replaced(parent[key], turns, value);
  return parent;
}

/** Each kind of event is as likely as another, however rare. `all` changes every event of the kind alike. */
function edited(lines, { kind, nth, action, turns, value, all, setting }) {
  const kindOf = (line) => line.slice(0, line.indexOf(","));
  const kinds = [...new Set(lines.map(kindOf))];
  const ofKind = [...lines.keys()].filter((index) => kindOf(lines[index]) === kinds[kind % kinds.length]);
  const chosen = new Set(all ? ofKind : [ofKind[nth % ofKind.length]]);
  if (action === "move")
    return [...lines.filter((_, index) => !chosen.has(index)), ...[...chosen].map((at) => lines[at])];
  if (action === "set") {
    const entry = `"spark.${setting}":${JSON.stringify(value && typeof value === "object" ? "{}" : String(value ?? ""))}},"Hadoop Properties"`;
    return lines.map((line) => line.replace('},"Hadoop Properties"', `,${entry}`));
  }
  return lines.flatMap((line, index) => {
    if (!chosen.has(index)) return line;
    if (action === "drop") return [];
    return action === "repeat"
      ? [line, line]
      : JSON.stringify(replaced(JSON.parse(line), turns, structuredClone(value)));
  });
}

const edit = fc.record({
  kind: fc.nat(),
  nth: fc.nat(),
  action: fc.constantFrom("replace", "replace", "replace", "replace", "replace", "set", "drop", "repeat", "move"),
  turns: fc.array(fc.nat(), { minLength: 1, maxLength: 5 }),
  value: oddValue,
  all: fc.boolean(),
  setting: fc.constantFrom(...SETTINGS),
});

test.each([
  [["analyze", "-", "--verbose"]],
  [["analyze", "-", "--format", "html", "--redact"]],
  [["predict", "-", "--executor-cores", "2", "--conf", "spark.sql.shuffle.partitions=50"]],
  [["predict", "-"]],
  [["compare", EXAMPLE, "-"]],
])("odd values and orders of events crash nothing in %j", options, async (args) => {
  await fc.assert(
    fc.asyncProperty(fc.nat(logs.length - 1), fc.array(edit, { minLength: 1, maxLength: 10 }), (log, edits) =>
      survives(args, edits.reduce(edited, logs[log]).join("\n")),
    ),
    { numRuns: RUNS },
  );
});
