import { type Command, InvalidArgumentError } from "commander";
import type { Io } from "../io.ts";
import { formatOption } from "../options.ts";
import type { UiFlags } from "./run.ts";

function portNumber(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError("Expected a port from 0 to 65535.");
  return Number(text);
}

export function addUi(program: Command, io: Io): void {
  program
    .command("ui")
    .summary("serve the sizing calculator and the log report to your browser")
    .description("Serve the sizing calculator and the log report to your browser, on this machine only.")
    .option("--port <port>", "the port on 127.0.0.1 (default: 7740, or a free one if that is taken)", portNumber)
    .addOption(formatOption(["text", "json"]))
    .addHelpText("after", "\nExamples:\n  sparkwright ui\n  sparkwright ui --port 8080")
    .action(async (flags: UiFlags) => (await import("./run.ts")).runUi(flags, io));
}
