import { remembering } from "../../base/remember.ts";
import type { Facts } from "../../run/facts.ts";
import { largestBy } from "../../run/numbers.ts";
import { sourceName, sourcesOf } from "../../run/sources.ts";
import type { Storage } from "../flow/model.ts";
import { type KnownSizes, measuredSize } from "../sizes/known.ts";

/** How a log names a table or files. */
export interface Logged {
  table: string | undefined;
  path: string | undefined;
}

const OPEN_PART = /[*{$%?]/;

/** The folders of a path or the parts of a table's name, from the last that the code spells out back to one that it does not. */
const knownPartsOf = remembering(({ name, isTable }: Storage): string[] => {
  const plain = name
    .toLowerCase()
    .replace(/\$?\{[^}]*\}+/g, "*")
    .replaceAll("`", "");
  const parts = isTable ? plain.split(".") : foldersIn(plain);
  const end = isTable ? parts.length : parts.findLastIndex((part) => !OPEN_PART.test(part)) + 1;
  // `root/${name}` may be any table, while `orders/*` is one.
  if (!isTable && /\}\/?$/.test(name) && !/=[^/]*$/.test(name)) return [];
  const known = parts.slice(0, end);
  return known.slice(known.findLastIndex((part) => OPEN_PART.test(part)) + 1);
});

function foldersIn(path: string): string[] {
  return path
    .replace(/^[a-z][\w+.-]*:\/*/, "")
    .split("/")
    .filter((part) => !/^\.{0,2}$|=/.test(part));
}

/** Undefined where the code or the log does not give enough of the name. */
export function isSameStorage(storage: Storage | undefined, { table, path }: Logged): boolean | undefined {
  const parts = storage ? knownPartsOf(storage) : [];
  if (!storage || parts.length === 0 || (table === undefined && (path?.endsWith("...") ?? true))) return undefined;
  const isCut = path === undefined || path.endsWith("...");
  if (storage.isTable || isCut) {
    const logged = table?.toLowerCase().split(storage.isTable ? "." : "/") ?? [];
    const depth = Math.min(parts.length, logged.length);
    return depth > 0 && parts.slice(-depth).join() === logged.slice(-depth).join();
  }
  // A scan of a wildcard names the first file that it found.
  const folders = `/${foldersIn(path.toLowerCase()).join("/")}/`;
  return storage.name.includes("*")
    ? folders.includes(`/${parts.join("/")}/`)
    : folders.endsWith(`/${parts.join("/")}/`);
}

/** The sizes of what a run read in full. */
export function sizesIn(facts: Facts): KnownSizes {
  const sizes = sourcesOf(facts).flatMap((source) => {
    const passes = source.passes.filter(({ stage }) => stage.status === "succeeded");
    const largest = largestBy(passes, ({ fileBytes, bytes }) => fileBytes ?? bytes);
    const rows = largestBy(passes, (pass) => pass.rows)?.rows ?? 0;
    return largest ? [{ source, bytes: largest.fileBytes ?? largest.bytes, rows }] : [];
  });
  const known = new Map<string, ReturnType<KnownSizes>>();
  return (storage) => {
    if (known.has(storage.name)) return known.get(storage.name);
    const same = sizes.filter(({ source }) => isSameStorage(storage, source));
    const largest = largestBy(same, ({ bytes }) => bytes);
    const size = largest && measuredSize(sourceName(largest.source), largest.bytes, largest.rows);
    known.set(storage.name, size);
    return size;
  };
}
