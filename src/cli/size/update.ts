import { MOST_BYTES } from "../../base/limits.ts";
import { mergeConfigs } from "../../config/merge.ts";
import type { Settings } from "../../config/model.ts";
import { readConfig } from "../../config/read.ts";
import { readText } from "../../host/read-text.ts";
import { isUnresolved } from "../../rules/config/value-faults.ts";
import type { Sizing } from "../../size/size.ts";
import { CATALOGUE } from "../../spark/catalogue.ts";
import { parseSparkVersion } from "../../spark/version.ts";
import type { Io } from "../io.ts";
import { warn } from "../output.ts";

/** What `--update` is there to replace. The rest of the file, such as off-heap memory, is sized around. */
const REPLACED =
  /^spark\.(executor\.(instances|cores|memory)|(yarn\.)?executor\.memoryOverhead|cores\.max|dynamicAllocation\.(min|initial|max)Executors)$/;
const OVERHEADS = ["spark.executor.memoryOverhead", "spark.yarn.executor.memoryOverhead"];
const STARTING_COUNTS = ["spark.executor.instances", "spark.dynamicAllocation.initialExecutors"];

/** The file that `--update` names, as it bears on sizing. */
export interface Existing {
  context: Settings;
  python?: boolean;
  sparkVersion?: string;
  /** The settings to write, so that nothing left in the file works against them. */
  completed(sizing: Sizing): Settings;
}

export async function readExisting(path: string, io: Io): Promise<Existing> {
  const source = await readText(path, io.stdin, MOST_BYTES.configuration);
  const file = source.text.trim() === "" ? undefined : await readConfig(source);
  const { entries, implied } = mergeConfigs(file ? [file] : []);
  const kept = [...entries.values()].filter(({ key }) => !REPLACED.test(key));
  const known = kept.filter(({ value }) => !isUnresolved(value));
  for (const { key, value, line } of kept) {
    if (isUnresolved(value) && key in CATALOGUE)
      warn(
        io,
        `${source.name}:${line}: ${key} comes from a variable, so it is sized as if unset. Give it with --conf.`,
      );
  }
  return {
    context: { ...implied, ...Object.fromEntries(known.map(({ key, value }) => [key, value])) },
    python: file?.python,
    sparkVersion: file?.sparkVersion && parseSparkVersion(file.sparkVersion),
    completed: ({ settings, problem, shape }) => {
      const least = settings["spark.dynamicAllocation.minExecutors"];
      const present = (key: string): boolean => entries.has(key);
      return {
        ...(least !== undefined && Object.fromEntries(STARTING_COUNTS.filter(present).map((key) => [key, least]))),
        ...(present("spark.submit.deployMode") && { "spark.submit.deployMode": problem.cluster.deployMode }),
        ...(OVERHEADS.some(present) &&
          shape.overheadMiB > 0 && { "spark.executor.memoryOverhead": `${shape.overheadMiB}m` }),
        ...settings,
      };
    },
  };
}
