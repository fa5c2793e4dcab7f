/** A release line, such as "3.5". Patch releases change none of the facts that we model. */
export type SparkVersion = `${number}.${number}`;

/** What is assumed when nobody says which Spark they run. */
export const DEFAULT_SPARK_VERSION: SparkVersion = "3.5";

/** Reads "4", "3.5.1", "3.3.0-amzn-0" and the like. */
export function parseSparkVersion(text: string): SparkVersion | undefined {
  const match = /^v?(\d+)(?:\.(\d+)|\.x|$)/.exec(text.trim());
  return match ? `${Number(match[1])}.${Number(match[2] ?? 0)}` : undefined;
}

export function isVersionAtLeast(version: SparkVersion, minimum: SparkVersion): boolean {
  return ordinal(version) >= ordinal(minimum);
}

function ordinal(version: SparkVersion): number {
  const dot = version.indexOf(".");
  return Number(version.slice(0, dot)) * 1000 + Number(version.slice(dot + 1));
}
