import type { Some } from "../../base/collections.ts";
import type { Chunks } from "../../eventlog/bytes.ts";
import type { LogFile, Runtime } from "../../eventlog/source.ts";
import { harvest, orUnreadable } from "../../fleet/harvest.ts";
import type { Harvest } from "../../fleet/summary.ts";
import type { RuleChoices } from "../../rules/choices.ts";
import { HistoryClient } from "../history/client.ts";
import { downloadLog } from "../history/download.ts";
import { fileAt } from "../log-source.ts";
import { NodePlatform } from "../node-platform.ts";
import type { ScanTask } from "./task.ts";

const client = new HistoryClient();

export function harvestTask(task: ScanTask, rules: RuleChoices): Promise<Harvest> {
  const expected = "address" in task || task.expected;
  return harvestFiles(task.source, rules, expected, async (platform) =>
    "address" in task
      ? [await downloadLog(client, task.address, platform)]
      : (task.files.map(({ name, size }) => fileAt(name, size)) as Some<LogFile>),
  );
}

export function harvestStream(source: string, stream: Chunks, rules: RuleChoices): Promise<Harvest> {
  return harvestFiles(source, rules, true, async (platform) => [await platform.spool(source, stream)]);
}

async function harvestFiles(
  source: string,
  rules: RuleChoices,
  expected: boolean,
  filesOn: (platform: Runtime) => Promise<Some<LogFile>>,
): Promise<Harvest> {
  const platform = new NodePlatform();
  return orUnreadable(source, async () =>
    harvest({ source, files: await filesOn(platform) }, { platform, rules, expected }),
  ).finally(() => platform.close());
}
