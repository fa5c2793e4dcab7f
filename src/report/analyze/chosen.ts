import { InputError } from "../../base/errors.ts";
import type { OptionName } from "../../base/option.ts";
import type { AnalyzeReport } from "../json/analyze.ts";
import { optionNotes, workersText } from "./options.ts";
import type { StreamOptionReport } from "./stream-report.ts";
import { streamWorkersText } from "./streams.ts";

/** The configuration that a report spells out, and that `--update` writes. */
export interface Chosen extends Pick<AnalyzeReport, "settings" | "changes" | "notes"> {
  name: OptionName;
  /** What to ask a platform for that is no setting. */
  workers: string[];
}

/** A log without options still has the settings of its findings, which stand for the recommended one. */
export function chosenOf(report: AnalyzeReport, name: OptionName = "recommended"): Chosen {
  if (report.streamOptions?.some((each) => each.name === name)) return ofStreams(report, name);
  const option = report.options.find((each) => each.name === name);
  const workers = option ? workersText(option, report) : [];
  if (name === "recommended") {
    const notes = [...report.notes, ...(option ? optionNotes(option, report.notes) : [])];
    return { name, settings: report.settings, changes: report.changes, notes, workers };
  }
  if (option)
    return { name, settings: option.settings, changes: option.changes, notes: optionNotes(option, []), workers };
  const missing = report.missingOptions.find((each) => each.name === name);
  throw new InputError(`There is no ${name} option. ${missing?.reason}`);
}

function ofStreams(report: AnalyzeReport, name: OptionName): Chosen {
  const option = report.streamOptions?.find((each) => each.name === name) as StreamOptionReport;
  const { settings, changes } = option;
  const notes = name === "recommended" ? report.notes : option.notes;
  return { name, settings, changes, notes, workers: streamWorkersText(option, report.app.ranOn) };
}
