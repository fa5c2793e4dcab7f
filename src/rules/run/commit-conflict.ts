import { groupedBy } from "../../base/collections.ts";
import { formatDuration, truncate } from "../../base/format.ts";
import { sumOf } from "../../run/numbers.ts";
import { lengthOf } from "../../run/spans.ts";
import { commandName, rootsOf, tableCommandsOf } from "../../run/table-formats/commands.ts";
import { isConflict } from "../../run/table-formats/conflicts.ts";
import { shareHit } from "../diagnosis/cost.ts";
import { type Diagnosis, defineRule } from "../diagnosis/run-rule.ts";
import { timesText } from "../diagnosis/words.ts";
import { setProperty, statements } from "../remedies/table-statements.ts";

/** Iceberg tries a commit again by itself, four times by default, and throws this when those are spent. */
const OUT_OF_RETRIES = /CommitFailedException/;

export const commitConflict = defineRule({
  id: "commit-conflict",
  summary: "A write to a Delta or Iceberg table lost its commit to another writer, and its work was thrown away.",
  judgesStreams: true,
  thresholds: {},
  check(facts) {
    const { run } = facts;
    const commands = tableCommandsOf(facts);
    const roots = rootsOf(run);
    const lost = run.queries.filter(
      (query) => isConflict(query.failure) && (commands.has(query) || roots.get(query.id) === query),
    );
    const outermost = lost.filter((query) => !query.batch || commands.has(query));
    return groupedBy(outermost, (query) => commands.get(query)?.table.name).map((queries): Diagnosis => {
      const [first] = queries;
      const last = queries.at(-1) ?? first;
      const command = commands.get(first);
      const name = command ? commandName(command) : "A write";
      const wentOn = (run.jobs.at(-1)?.start ?? 0) >= last.end && !run.app.exitCode;
      const stages = queries.flatMap((query) => commands.get(query)?.stages ?? query.stages);
      const isSpent = command && OUT_OF_RETRIES.test(first.failure ?? "");
      return {
        title: "Commit conflict",
        headline: `${command ? name : "a write"} conflicts with another writer`,
        message: `${name} lost its commit ${timesText(queries.length)}, after ${formatDuration(sumOf(queries, lengthOf))} of work: ${truncate(first.failure?.split("\n", 1)[0] ?? "", 220)}${wentOn ? " The application went on." : ""}`,
        fix: isSpent
          ? "Many writers commit to the table at once. Let each try more often, or have fewer of them."
          : "If the writers change different partitions, name each one's partition as a constant in its condition, in a MERGE's ON clause too. If they change the same rows, run them one after another.",
        ...(isSpent && { code: statements(setProperty(command.table, "commit.retry.num-retries", "10")) }),
        hits: stages.map((stage) => shareHit(facts, stage, 1)).sort((a, b) => b.wallMs - a.wallMs),
        changes: [],
        basis: "measured",
        severity: wentOn ? "warning" : "error",
        evidence: { conflicts: queries.length },
      };
    });
  },
});
