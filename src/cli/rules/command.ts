import type { Command } from "commander";
import type { Io } from "../io.ts";
import { formatOption, outputOption, projectOption } from "../options.ts";
import type { RulesFlags } from "./run.ts";

export function addRules(program: Command, io: Io): void {
  program
    .command("rules")
    .summary("list the rules, or explain one")
    .description("List the rules, or say how one decides and when to ignore it.")
    .argument("[id]", "a rule, as a finding names it")
    .addOption(projectOption())
    .addOption(formatOption(["text", "json"]))
    .addOption(outputOption())
    .addHelpText("after", "\nExamples:\n  sparkwright rules\n  sparkwright rules data-skew")
    .action(async (id: string | undefined, flags: RulesFlags) => (await import("./run.ts")).runRules(id, flags, io));
}
