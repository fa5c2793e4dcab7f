import { rmSync } from "node:fs";
import { Command } from "commander";
import { installSpark, SPARK_LINES } from "../install.ts";
import { PLAIN_LOG, record } from "../record.ts";
import { runWorkload } from "../spark.ts";
import { review } from "./review.ts";
import { runExamples } from "./run-examples.ts";

const WORKLOADS = {
  "call-sites-python": "lint/call_sites",
  "call-sites-java": "lint/CallSites",
  "unnamed-actions": "lint/unnamed_actions",
};

async function recordCallSites(): Promise<void> {
  for (const line of SPARK_LINES) {
    const spark = await installSpark(line);
    for (const [name, workload] of Object.entries(WORKLOADS)) {
      const outcome = await runWorkload(spark, { workload, master: "local[1]", conf: PLAIN_LOG });
      await record(spark, outcome, `test/fixtures/logs/lint/${name}-${line}`);
      rmSync(outcome.folder, { recursive: true });
    }
  }
}

const lab = new Command("npm run lab:lint --").description("Measures lint. Each command installs what it needs.");
lab.command("corpus").description("lint other people's applications, beside two other linters").action(review);
lab.command("examples").description("run the pages' examples and each kind of fix in real Spark").action(runExamples);
lab.command("fixtures").description("record the logs that show which lines Spark names").action(recordCallSites);
await lab.parseAsync();
