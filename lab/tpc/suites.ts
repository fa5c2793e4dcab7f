import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { installFromPypi, installPython, LAB_HOME } from "../install.ts";
import { run } from "../process.ts";

export type Suite = "tpch" | "tpcds";

const TPCHGEN_VERSION = "4.0.0";
/** An extension loads only into the DuckDB release that it was built for. */
const DUCKDB_VERSION = "1.5.5";
const PYARROW_VERSION = "26.0.1";
const GENERATE = fileURLToPath(new URL("generate.py", import.meta.url));

/** Writes a suite's `queries.json` and `tables/NAME.parquet`, unless they are there, and returns their folder. */
export async function ensureSuite(suite: Suite, scale: number): Promise<string> {
  const folder = join(LAB_HOME, "tpc-data", `${suite}-${scale}`);
  if (existsSync(folder)) return folder;
  console.error(`lab: generating ${suite} at scale factor ${scale}`);
  // An interrupted generator must not look finished.
  const draft = `${folder}.partial`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  const logFile = join(draft, "generate.log");
  const packages = [
    await installFromPypi("duckdb", DUCKDB_VERSION),
    await installFromPypi(`duckdb-extension-${suite}`, DUCKDB_VERSION),
    await installFromPypi("pyarrow", PYARROW_VERSION),
  ];
  const env = { PYTHONPATH: packages.join(delimiter), PYTHONDONTWRITEBYTECODE: "1" };
  await run(await installPython(), [GENERATE, suite, `${scale}`, draft], { logFile, env, cwd: draft });
  if (suite === "tpch") {
    const tpchgen = join(await installFromPypi("tpchgen-cli", TPCHGEN_VERSION), "bin", "tpchgen-cli");
    const args = ["parquet", `--scale-factor=${scale}`, "--num-threads=1", `--output-dir=${join(draft, "tables")}`];
    await run(tpchgen, args, { logFile });
  }
  renameSync(draft, folder);
  return folder;
}
