import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isVersionAtLeast, parseSparkVersion, type SparkVersion } from "../../src/spark/version.ts";
import { installSpark, LAB_HOME, SPARK_LINES, type Spark } from "../install.ts";
import { run } from "../process.ts";
import { sparkEnvironment } from "../spark.ts";

const PROGRAM = fileURLToPath(new URL("ListKeys.java", import.meta.url));
const TARGET = fileURLToPath(new URL("../../src/spark/known-keys.json", import.meta.url));
/** Every release that sparkwright knows reads the keys that are older than this. */
const FIRST_DATED: SparkVersion = "3.0";

/** By what a setting makes of "1g", or of "1h", when a bare number is 1. */
const SIZE_TYPES: Record<string, string> = {
  "Long:1073741824": "size:b",
  "Long:1048576": "size:k",
  "Long:1024": "size:m",
};
const TIME_TYPES: Record<string, string> = { "Long:3600000": "time:ms", "Long:3600": "time:s", "Long:60": "time:min" };

function typeOf([ofTrue = "", ofFraction = "", ofOne = "", ofMany = "", ofSize = "", ofTime = ""]: string[]): string {
  if (ofTrue.startsWith("Boolean")) return "flag";
  if (ofSize || ofTime) return SIZE_TYPES[ofSize] ?? TIME_TYPES[ofTime] ?? "text";
  if (/^(Double|BigDecimal)/.test(ofFraction || ofOne)) return "fraction";
  return (
    /^(Integer|Long)/
      .exec(ofOne || ofMany)?.[1]
      ?.replace("Integer", "integer")
      .toLowerCase() ?? "text"
  );
}

async function listKeys(spark: Spark): Promise<string[][]> {
  const folder = join(spark.home, "jars");
  const jars = readdirSync(folder).filter((name) => name.startsWith("spark-"));
  const args = ["-cp", join(folder, "*"), PROGRAM, ...jars.map((name) => join(folder, name))];
  const logFile = join(LAB_HOME, "logs", `keys-${spark.version}.log`);
  const output = await run(join(spark.javaHome, "bin", "java"), args, { logFile, env: sparkEnvironment(spark) });
  return output.split("\n").map((line) => line.split("\t"));
}

/** The text of `src/spark/known-keys.json`, from the lab's two Sparks. */
export async function generateKnownKeys(): Promise<string> {
  const releases: string[] = [];
  const keys = new Map<string, { types: Set<string>; firstSeen: SparkVersion; since?: SparkVersion }>();
  const removed = new Map<string, SparkVersion | undefined>();
  for (const line of SPARK_LINES) {
    const spark = await installSpark(line);
    releases.push(spark.version);
    for (const [tag, key = "", version = "", ...readings] of await listKeys(spark)) {
      if (!/^spark\..*\w$/.test(key)) continue;
      if (tag === "removed") removed.set(key, parseSparkVersion(version));
      const facts = keys.get(key) ?? { types: new Set(), firstSeen: parseSparkVersion(spark.version) ?? FIRST_DATED };
      keys.set(key, facts);
      if (tag !== "declared") continue;
      facts.types.add(typeOf(readings));
      const since = parseSparkVersion(version);
      // A key that an older release already has was ported back, or declared late.
      if (since && isVersionAtLeast(since, FIRST_DATED) && isVersionAtLeast(facts.firstSeen, since))
        facts.since ??= since;
    }
  }
  const rows = [...keys].map(([key, { types, since }]) => [
    key,
    `${[...types].join("|") || "text"} ${since ?? ""}`.trim(),
  ]);
  const sorted = (pairs: (string | undefined)[][]): object => Object.fromEntries(pairs.sort());
  const document = { version: 1, releases: releases.join(" "), removed: sorted([...removed]), keys: sorted(rows) };
  return `${JSON.stringify(document, null, 2)}\n`;
}

export async function writeKnownKeys(): Promise<void> {
  writeFileSync(TARGET, await generateKnownKeys());
}
