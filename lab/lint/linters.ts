import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { LintReport } from "../../src/report/json/lint.ts";
import { installFromPypi, installPython } from "../install.ts";

export interface Reported {
  rule: string;
  severity: string;
  message: string;
  file: string;
  line: number;
  cell?: number;
}

export interface Linter {
  name: string;
  run(folder: string): Reported[];
}

function output(command: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): unknown {
  const { stdout, stderr, status } = spawnSync(command, args, { env, encoding: "utf8", maxBuffer: 2 ** 30 });
  if (!stdout) throw new Error(`${args[0]} exited ${status}: ${stderr.slice(-2000)}`);
  return JSON.parse(stdout);
}

export const sparkwright: Linter = {
  name: "sparkwright",
  run(folder) {
    const cli = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
    return (output(process.execPath, [cli, "lint", "--format", "json", folder]) as LintReport).findings;
  },
};

interface PeerFinding {
  rule_id: string;
  severity: string;
  message: string;
  line: number;
  filename?: string;
  filepath?: string;
  file?: string;
}

async function peer(name: string, version: string, program: string): Promise<Linter> {
  const [home, python] = [await installFromPypi(name, version), await installPython()];
  return {
    name: `${name} ${version}`,
    run(folder) {
      const report = output(python, [join(home, "bin", program), "lint", "--format", "json", folder], {
        PYTHONPATH: home,
      });
      const findings = (Array.isArray(report) ? report : (report as { findings: unknown }).findings) as PeerFinding[];
      return findings.map(({ rule_id, severity, message, line, ...place }) => ({
        rule: rule_id,
        severity,
        message,
        line,
        file: place.filename ?? place.filepath ?? place.file ?? "",
      }));
    },
  };
}

export async function installPeers(): Promise<Linter[]> {
  return [await peer("cylint", "0.1.5", "cy"), await peer("sparkdoctor", "0.1.8", "sparkdoctor")];
}
