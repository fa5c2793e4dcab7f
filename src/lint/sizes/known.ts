import { InputError } from "../../base/errors.ts";
import { formatBytes, formatRows, MIB, truncate } from "../../base/format.ts";
import { isMap } from "../../rules/choices.ts";
import type { Extent, Storage } from "../flow/model.ts";

/** By the name of a table or a path, in which `*` stands for anything: whether its data is large. */
export type DataSizes = Record<string, "large" | "small">;

export interface Size {
  extent: Extent;
  /** How it is known, as a sentence. Any text, even an empty one, keeps a variable's name from changing it. */
  basis?: string;
}

/** The size of a table or of files, where something other than the code tells it. */
export type KnownSizes = (storage: Storage) => Size | undefined;

/** More than one task's share of files (`spark.sql.files.maxPartitionBytes`), or, as a guess, so many rows. */
export const LARGE = { bytes: 128 * MIB, rows: 10_000_000 };

/** What is not large in one run is left open, since the next may read more. */
export function measuredSize(name: string, bytes: number, rows: number): Size {
  const isLarge = bytes >= LARGE.bytes || rows >= LARGE.rows;
  const amount = bytes >= LARGE.bytes || rows === 0 ? formatBytes(bytes) : formatRows(rows);
  return {
    extent: isLarge ? "large" : "unknown",
    basis: `The log shows ${isLarge ? "" : "only "}${amount} in ${name}.`,
  };
}

export function validSizes(sizes: unknown, prefix = ""): DataSizes {
  if (!isMap(sizes))
    throw new InputError(`${prefix}"sizes" must map tables and paths to large or small, as in "orders: large".`);
  return Object.fromEntries(
    Object.entries(sizes).map(([name, written]) => {
      const size = typeof written === "string" ? written.trim().toLowerCase() : undefined;
      if (size === "large" || size === "small") return [name, size];
      throw new InputError(`${prefix}the size of "${truncate(name, 60)}" must be large or small.`);
    }),
  );
}

/** Whether a pattern names a table, with or without its database, or a path or a folder above it. */
function matches(pattern: string, { name, isTable }: Storage): boolean {
  const edge = isTable ? "." : "/";
  const parts = `${edge}${pattern.toLowerCase().replace(/^\/+|\/+$/g, "")}${edge}`.split("*");
  const text = `${edge}${name.toLowerCase()}${edge}`;
  let end = 0;
  for (const part of parts) {
    const start = text.indexOf(part, end);
    if (start < 0) return false;
    end = start + part.length;
  }
  return !isTable || text.endsWith(parts.at(-1) ?? "");
}

/** The longest pattern that matches decides. */
export function statedSizes(sizes: DataSizes): KnownSizes {
  const stated = Object.entries(sizes).sort(([a], [b]) => b.length - a.length);
  return (storage) => {
    const [pattern, size] = stated.find(([each]) => matches(each, storage)) ?? [];
    return size && { extent: size === "large" ? "large" : "reduced", basis: `"sizes" lists ${pattern} as ${size}.` };
  };
}
