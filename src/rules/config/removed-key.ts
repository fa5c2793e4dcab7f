import { newNameOf, removalOf, settingOf } from "../../spark/known-keys.ts";
import { isVersionAtLeast } from "../../spark/version.ts";
import type { ConfigProblem, ConfigRule } from "./rule.ts";

export const removedKey: ConfigRule = {
  id: "removed-key",
  summary: "A key that this Spark no longer reads, or reads only as an old name.",
  check: ({ written, platform }) =>
    [...written.entries.keys()].flatMap((key): ConfigProblem[] => {
      if (platform?.ownSettings?.obsoleteKeys.test(key)) return [];
      const [since, instead] = removalOf(key) ?? [];
      if (since && isVersionAtLeast(written.version, since)) {
        const fix = instead ? `Remove it. Its nearest successor is ${instead}.` : "Remove it.";
        return [{ severity: "warning", key, message: `Spark has not read ${key} since ${since}.`, fix }];
      }
      const newName = newNameOf(key);
      if (!newName || !isVersionAtLeast(written.version, settingOf(newName, written.version)?.since ?? "1.0"))
        return [];
      return written.entries.has(newName)
        ? [{ severity: "warning", key, message: `${key} is an old name, and loses to ${newName}.`, fix: "Remove it." }]
        : [
            {
              severity: "info",
              key,
              message: `${key} is an old name that still works.`,
              fix: `Rename it to ${newName}.`,
            },
          ];
    }),
};
