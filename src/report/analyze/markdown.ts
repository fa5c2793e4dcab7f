import { formatPercent } from "../../base/format.ts";
import type { AnalyzeReport, RunFinding } from "../json/analyze.ts";
import { escapeMarkdown, markdownList, markdownTable } from "../markdown.ts";
import { readyToPaste } from "../paste-text.ts";
import { paragraphs } from "../text.ts";
import { type Chosen, chosenOf } from "./chosen.ts";
import { missingText, OPTION_COLUMNS, optionNotes, optionRows, optionTitle } from "./options.ts";
import { ESTIMATE_NOTE, type ProfileRow, profileRows } from "./profile-rows.ts";
import {
  isOfStreams,
  paceRows,
  STREAM_OPTION_COLUMNS,
  streamOptionRows,
  streamTitle,
  typicalBatchRows,
  typicalBatchTitle,
} from "./streams.ts";
import {
  appFacts,
  appTitle,
  coreUse,
  costText,
  longestStages,
  quoteLabel,
  STAGE_COLUMNS,
  uncheckedText,
  unsetText,
} from "./words.ts";

export function analyzeMarkdown(report: AnalyzeReport, chosen: Chosen = chosenOf(report)): string {
  const { findings, options, stages } = report;
  const { changes } = chosen;
  const paste = readyToPaste(chosen.settings, report.app.ranOn);
  const { streams, streamOptions = [] } = report;
  const section = (title: string, filled: boolean, groups: string[][]): string[][] =>
    filled ? [[`## ${title}`], ...groups] : [];
  const notes = [
    ...report.warnings,
    ...chosen.notes,
    ...options.flatMap((option) =>
      optionNotes(option, chosen.notes).map((note) => `${optionTitle(option.name)}: ${note}`),
    ),
    ...streamOptions.flatMap(({ name, notes: own }) =>
      own.filter((note) => !chosen.notes.includes(note)).map((note) => `${optionTitle(name)}: ${note}`),
    ),
    ...missingText(report),
    ...uncheckedText(report),
    ...report.assumptions.map(({ message, flag }) => `Assumed: ${message} (${flag}).`),
  ];
  return paragraphs([
    [`# ${escapeMarkdown(appTitle(report))}`],
    [escapeMarkdown(appFacts(report).join(" · "))],
    [`**${escapeMarkdown(report.verdict.text)}**`],
    ...streams.flatMap((stream) =>
      section(escapeMarkdown(streamTitle(stream)), true, [
        markdownTable(["Measure", "Recent batches"], paceRows(stream)),
        [`${typicalBatchTitle(stream)}:`],
        timeTable(typicalBatchRows(stream, true)),
      ]),
    ),
    ...section("Where the time went", !report.input, [
      timeTable(profileRows(report.profile, true)),
      [escapeMarkdown(`${coreUse(report)} ${ESTIMATE_NOTE}`)],
    ]),
    ...section("Findings", findings.length > 0, findings.flatMap(findingGroups)),
    ...section("Options", options.length > 0, [
      markdownTable(OPTION_COLUMNS, optionRows(report), "llrll"),
      chosen.workers.map(escapeMarkdown),
    ]),
    ...section("Options", streamOptions.length > 0, [
      markdownTable(STREAM_OPTION_COLUMNS, streamOptionRows(report)),
      chosen.workers.map(escapeMarkdown),
    ]),
    ...section("Settings to try", changes.length > 0, [
      markdownTable(
        ["Setting", "Was", "Advised", "Why"],
        changes.map(({ key, from, to, reason }) => [key, from ?? unsetText(report), to, reason]),
      ),
      [`${paste.heading}:`],
      ["```", ...paste.lines, "```"],
    ]),
    ...section("Longest stages", stages.length > 0 && !isOfStreams(report), [
      markdownTable(STAGE_COLUMNS, longestStages(report), "lrrrrrrl"),
      ["\\* on the critical path"],
    ]),
    ...section("Notes", notes.length > 0, [markdownList(notes)]),
  ]);
}

function timeTable(rows: readonly ProfileRow[]): string[] {
  const cells = rows.map(({ depth, name, details, time, share }) => [
    `${depth > 0 ? "↳ " : ""}${name}${details && ` (${details})`}`,
    time,
    formatPercent(share),
  ]);
  return markdownTable(["Part", "Time", "Share"], cells, "lrr");
}

function findingGroups(finding: RunFinding): string[][] {
  const { source, quote, fix } = finding;
  const line = source && `${source.file}:${source.line}: ${source.text}`;
  const details = { Cost: costText(finding), At: finding.place, In: line, Fix: fix };
  return [
    [`### ${escapeMarkdown(finding.title)} (${finding.severity}, \`${finding.rule}\`)`],
    quote ? [`> **${escapeMarkdown(quoteLabel(quote))}:** ${escapeMarkdown(quote.text)}`] : [],
    [escapeMarkdown(finding.message)],
    Object.entries(details).flatMap(([label, text]) => (text ? [`- **${label}:** ${escapeMarkdown(text)}`] : [])),
    finding.code ? [`\`\`\`${finding.language}`, finding.code, "```"] : [],
  ];
}
