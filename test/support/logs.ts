import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { collect } from "../../src/eventlog/bytes.ts";
import { open } from "../../src/eventlog/open.ts";
import { fileInMemory } from "../../src/eventlog/source.ts";
import { analyze } from "../../src/index.ts";

export const EXAMPLE = fileURLToPath(new URL("../../examples/skewed-join.zstd", import.meta.url));

/** The path of a log that real Spark wrote. */
export const fixture = (name) => fileURLToPath(new URL(`../fixtures/logs/${name}`, import.meta.url));

export async function decoded(path) {
  const { reader } = await open(path, fileInMemory(path, readFileSync(path)).read());
  return Buffer.from(await collect(reader.rest()));
}

/** A stream that reuses one buffer, as a file's does. */
export async function* inChunks(bytes, size) {
  const buffer = new Uint8Array(size);
  for (let at = 0; at < bytes.length; at += size) {
    const piece = bytes.subarray(at, at + size);
    buffer.set(piece);
    yield buffer.subarray(0, piece.length);
  }
}

/** One rule's findings on a synthetic log, which this ends. */
export async function findingsOf(rule, log, options) {
  const { findings } = await analyze(log.end().bytes, options);
  return findings.filter((finding) => finding.rule === rule);
}

/** The name and path of each of our own logs, and of each public one where those are at hand. */
export function everyLog() {
  const folder = fileURLToPath(new URL("../../../shared/eventlogs/", import.meta.url));
  const published = existsSync(folder) ? Object.keys(JSON.parse(readFileSync(`${folder}expected.json`, "utf8"))) : [];
  const own = readdirSync(fixture(""), { recursive: true }).filter((name) => name.endsWith(".zstd"));
  return [...own.map((name) => [name, fixture(name)]), ...published.map((name) => [name, folder + name])];
}

/** A recorded log with each event passed through `edit`, which changes it or returns others in its place. */
export async function edited(name, edit) {
  const lines = `${await decoded(fixture(`${name}.zstd`))}`.trimEnd().split("\n");
  const events = lines.map((line) => JSON.parse(line)).flatMap((event) => edit(event) ?? event);
  return Buffer.from(events.map((event) => JSON.stringify(event)).join("\n"));
}
