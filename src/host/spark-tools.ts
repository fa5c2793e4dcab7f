import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { ClusterApplication } from "../tune/cluster-application.ts";

const TOOL_TIMEOUT_MS = 120_000;
const COPY_TIMEOUT_MS = 3_600_000;

/** Runs the first of the commands that works. Gives whether one did. */
async function firstThatWorks(commands: readonly string[][], timeout: number): Promise<boolean> {
  for (const [program = "", ...args] of commands) {
    try {
      await promisify(execFile)(program, args, { timeout, maxBuffer: 2 ** 26 });
      return true;
    } catch {
      // Not installed, or refused: the next may do.
    }
  }
  return false;
}

/** Hadoop's own command where it is installed, or else its class from the Spark that `submit` starts. */
function hadoopTool(submit: readonly string[], command: string[], className: string, args: string[]): string[][] {
  const launcher = submit.slice(0, -1);
  const program = submit.at(-1) ?? "";
  const sparkClass = /spark\d?-submit$/.test(program)
    ? program.replace(/spark\d?-submit$/, "spark-class")
    : "spark-class";
  return [
    [...launcher, ...command, ...args],
    [...launcher, sparkClass, className, ...args],
  ];
}

/** `submit` is the user's `spark-submit`, and `connection` the flags that say where it submits. */
export function killApplication(
  submit: readonly string[],
  connection: readonly string[],
  { manager, id }: ClusterApplication,
): Promise<boolean> {
  const commands =
    manager === "yarn"
      ? hadoopTool(submit, ["yarn"], "org.apache.hadoop.yarn.client.cli.ApplicationCLI", ["application", "-kill", id])
      : [[...submit, ...connection, "--kill", id]];
  return firstThatWorks(commands, TOOL_TIMEOUT_MS);
}

export function hadoopFs(submit: readonly string[], ...args: string[]): Promise<boolean> {
  return firstThatWorks(hadoopTool(submit, ["hadoop", "fs"], "org.apache.hadoop.fs.FsShell", args), COPY_TIMEOUT_MS);
}
