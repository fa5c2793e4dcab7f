import { resolveCluster } from "../cluster/resolve.ts";
import { type ConfigFinding, checkConf } from "../rules/config/check-conf.ts";
import { type ConfigRuleId, isRule } from "../rules/ids.ts";
import { SparkConf } from "../spark/conf.ts";
import { DEFAULT_SPARK_VERSION, type SparkVersion } from "../spark/version.ts";
import type { Program, Value } from "./flow/model.ts";
import { type CodeSetting, settingsIn } from "./patterns/settings.ts";
import type { LintProblem } from "./rules/rule.ts";

/** `check` passes no judgement that rests on such a value. */
const UNKNOWN = `\${unknown}`;
/** Code holds only a part of a job's settings. These may well come from the command line, so no default is assumed. */
const SET_ELSEWHERE = [
  ...["executor.cores", "driver.memory", "driver.maxResultSize", "network.timeout", "executor.heartbeatInterval"],
  ...["memory.offHeap.enabled", "memory.offHeap.size", "shuffle.service.enabled", "dynamicAllocation.enabled"],
  ...["dynamicAllocation.minExecutors", "dynamicAllocation.maxExecutors"],
].map((name) => [`spark.${name}`, UNKNOWN] as const);
/** They are about a cluster, of which code says nothing. */
const NOT_OF_CODE: ConfigRuleId[] = [
  "not-checked",
  "does-not-fit",
  "fewer-executors",
  "waiting-applications",
  "oversubscribed-cores",
  "rounding-loss",
];

/** Settings of one holder, each key once. A key that is set again, perhaps in another branch, starts a new group. */
function groupsOf(settings: readonly CodeSetting[]): Map<string, CodeSetting>[] {
  const byHolder = new Map<Value, Map<string, CodeSetting>[]>();
  for (const setting of settings) {
    const groups = byHolder.get(setting.holder) ?? [];
    if (groups.at(-1)?.has(setting.key) ?? true) groups.push(new Map());
    groups.at(-1)?.set(setting.key, setting);
    byHolder.set(setting.holder, groups);
  }
  return [...byHolder.values()].flat();
}

/** A check takes a millisecond, and a repository's jobs mostly repeat the same few settings. */
const recent = new Map<string, ConfigFinding[]>();
const MOST_RECENT = 100;

function check(written: [string, string][], version: SparkVersion | undefined, isDatabricks: boolean): ConfigFinding[] {
  const key = JSON.stringify([written, version, isDatabricks]);
  const known = recent.get(key);
  if (known) return known;
  const conf = new SparkConf(new Map([...SET_ELSEWHERE, ...written]), version ?? DEFAULT_SPARK_VERSION);
  const cluster = isDatabricks ? resolveCluster({ platform: "databricks" }, conf) : undefined;
  const findings = checkConf({ conf, cluster, versionAssumed: version === undefined });
  if (recent.size >= MOST_RECENT) recent.clear();
  recent.set(key, findings);
  return findings;
}

/** What the rules of `check` say of the settings that a program makes. */
export function checkSettings(program: Program, version: SparkVersion | undefined): (LintProblem & { rule: string })[] {
  return groupsOf(settingsIn(program)).flatMap((group) => {
    // Databricks takes "auto" for several numbers, and a file does not say where it runs.
    const written = [...group].map(([key, { value }]): [string, string] => [
      key,
      value === undefined || value === "auto" ? UNKNOWN : value,
    ]);
    return check(written, version, program.notebook === "databricks").flatMap(
      ({ rule, key = "", severity, message, fix = "" }) => {
        const call = group.get(key)?.call;
        if (!call || isRule(rule, ...NOT_OF_CODE)) return [];
        // Such a flag is set for one version of Spark, which may well be the one in use.
        const isForOwnVersion = !version && isRule(rule, "removed-key") && key.startsWith("spark.sql.legacy.");
        return [{ rule, call, severity: isForOwnVersion ? "info" : severity, message, fix }];
      },
    );
  });
}
