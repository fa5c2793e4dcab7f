import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "yaml";

// These tests meet the product as its users do, through dist/ and schemas/, and import nothing from src/.
// When one fails, fix the product: a release's record does not change.

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const EXAMPLE = join(ROOT, "examples", "skewed-join.zstd");
const RECORDS = join(ROOT, "test", "fixtures", "released");

/** What scripts/record-release.ts recorded of each release. */
export const RELEASES = readdirSync(RECORDS).map((version) => {
  const folder = join(RECORDS, version);
  return { version, folder, released: parse(readFileSync(join(folder, "interface.yaml"), "utf8")) };
});

/** Runs the built command line in a process of its own. */
export function builtSparkwright(args, { cwd, env = {}, stdin = "" } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("SPARKWRIGHT_"));
  const options = { cwd, env: { ...Object.fromEntries(inherited), ...env } };
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [join(ROOT, "dist", "cli.js"), ...args], options, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin.end(stdin);
  });
}
