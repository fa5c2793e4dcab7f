import { baseName } from "../../config/merge.ts";
import { MASK } from "../../privacy/secrets.ts";
import { settingOf } from "../../spark/known-keys.ts";
import { type ConfigProblem, type ConfigRule, flawsOf } from "./rule.ts";
import { isUnresolved } from "./value-faults.ts";

const PLACEMENT = /^spark\.(master|submit\.deployMode)$/;

const RESOURCE =
  /^spark\.(memory\.|task\.cpus|cores\.max|dynamicAllocation\.enabled|.*\.(cores|instances|memory(Overhead(Factor)?)?)$)/;

export const notChecked: ConfigRule = {
  id: "not-checked",
  summary: "A part of the configuration that is known only when the job is submitted.",
  check(context) {
    const { written, configuration } = context;
    const values = [...written.entries].flatMap(([key, value]): ConfigProblem[] => {
      const isTyped = (settingOf(key, written.version)?.kind ?? "text") !== "text";
      if (!isUnresolved(value) || value === MASK || !(isTyped || PLACEMENT.test(key))) return [];
      const counts = PLACEMENT.test(key) || RESOURCE.test(key);
      const message = `${key} comes from a variable, and could not be checked.${counts ? " The figures use Spark's default." : ""}`;
      return [{ severity: counts ? "warning" : "info", key, message, fix: `Give its value with --conf ${key}=VALUE.` }];
    });
    const flags = flawsOf(context)
      .filter(({ kind }) => kind === "unresolved")
      .map(
        ({ file, line, text }): ConfigProblem => ({
          severity: "info",
          file,
          line,
          message: `Any settings that come from ${text} could not be checked.`,
          fix: "Give them with --conf.",
        }),
      );
    const files = configuration?.files ?? [];
    const unread = files.flatMap(({ source, propertiesFile: named }): ConfigProblem[] => {
      if (!named || files.some((file) => baseName(file.source.name) === baseName(named.path))) return [];
      const message = `The command also reads ${baseName(named.path)}, which was not checked.`;
      return [{ severity: "info", file: source.name, line: named.line, message, fix: "Give that file too." }];
    });
    return [...values, ...flags, ...unread];
  },
};
