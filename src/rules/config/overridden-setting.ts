import { settingOf } from "../../spark/known-keys.ts";
import type { ConfigProblem, ConfigRule } from "./rule.ts";

export const overriddenSetting: ConfigRule = {
  id: "overridden-setting",
  summary: "A file gives one key two values, or Spark does not load the file at all.",
  check({ configuration, written }) {
    if (!configuration) return [];
    const twice = configuration.overridden.flatMap(({ key, value, file, line }): ConfigProblem[] => {
      const winner = configuration.entries.get(key);
      if (winner?.file !== file || !key.startsWith("spark.") || !/^[\w.-]+$/.test(key)) return [];
      const read = (text: string): unknown => settingOf(key, written.version)?.parse(text) ?? text;
      if (read(value) === read(winner.value)) return [];
      const message = `This value of ${key} is not used: ${winner.field ?? "the one"} on line ${winner.line} wins.`;
      return [{ severity: "warning", key, file: file.source.name, line, message, fix: "Keep only one of them." }];
    });
    const unloaded = configuration.replaced.map(
      ({ source }): ConfigProblem => ({
        severity: "warning",
        file: source.name,
        message: "Spark does not load these defaults, because the command names another --properties-file.",
        fix: "Copy what the job needs into that file, or from Spark 4 add --load-spark-defaults.",
      }),
    );
    return [...twice, ...unloaded];
  },
};
