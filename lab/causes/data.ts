import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LAB_HOME, type Spark } from "../install.ts";
import { runWorkload } from "../spark.ts";

export const WAREHOUSE = join(LAB_HOME, "warehouse");

/** Writes the jobs' input, about 3.3 GB, unless it is there. `jar` holds the class that the database's view calls. */
export async function ensureData(spark: Spark, jar: string): Promise<void> {
  const done = join(WAREHOUSE, "complete");
  if (existsSync(done)) return;
  console.error("lab: writing the jobs' input");
  const { exitCode, output, folder } = await runWorkload(spark, {
    workload: "causes/make_data",
    args: [WAREHOUSE],
    master: "local[2]",
    conf: { "spark.driver.memory": "2g", "spark.jars": jar },
  });
  if (exitCode !== 0) throw new Error(`Writing the input failed:\n${output.slice(-3000)}`);
  rmSync(folder, { recursive: true });
  writeFileSync(done, "");
}
