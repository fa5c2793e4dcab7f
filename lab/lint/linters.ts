import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { LintReport } from "../../src/report/json/lint.ts";
import { installFromPypi, installPython } from "../install.ts";

export interface Warning {
  rule: string;
  file: string;
  line: number;
  cell?: number;
}

export interface Linter {
  name: string;
  /** Its findings above the level of info, and how many it has in all. */
  run(paths: readonly string[]): { warnings: Warning[]; findings: number };
}

function output(command: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): unknown {
  const { stdout, stderr, status } = spawnSync(command, args, { env, encoding: "utf8", maxBuffer: 2 ** 30 });
  if (!stdout) throw new Error(`${args[0]} exited ${status}: ${stderr.slice(-2000)}`);
  return JSON.parse(stdout);
}

function graded(all: (Warning & { severity: string })[]): ReturnType<Linter["run"]> {
  return { warnings: all.filter(({ severity }) => severity.toLowerCase() !== "info"), findings: all.length };
}

export const sparkwright: Linter = {
  name: "sparkwright",
  run(files) {
    const cli = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
    return graded((output(process.execPath, [cli, "lint", "--format", "json", ...files]) as LintReport).findings);
  },
};

interface PeerFinding {
  rule_id: string;
  severity: string;
  line: number;
  filename?: string;
  filepath?: string;
  file?: string;
}

async function peer(name: string, version: string, program: string): Promise<Linter> {
  const [home, python] = [await installFromPypi(name, version), await installPython()];
  return {
    name: `${name} ${version}`,
    run(paths) {
      const report = output(python, [join(home, "bin", program), "lint", "--format", "json", ...paths], {
        PYTHONPATH: home,
      });
      const findings = (Array.isArray(report) ? report : (report as { findings: unknown }).findings) as PeerFinding[];
      return graded(
        findings.map(({ rule_id, severity, line, ...place }) => ({
          rule: rule_id,
          severity,
          line,
          file: place.filename ?? place.filepath ?? place.file ?? "",
        })),
      );
    },
  };
}

export async function installPeers(): Promise<Linter[]> {
  return [await peer("cylint", "0.1.5", "cy"), await peer("sparkdoctor", "0.1.8", "sparkdoctor")];
}
