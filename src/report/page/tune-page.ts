import type { TrialSummary, TuneReport } from "../json/tune.ts";
import { settingsText } from "../tune/text.ts";
import { inEveryFormat, type WrittenSettings } from "./written-settings.ts";

export interface TrialRow extends TrialSummary {
  /** Counted from 1. */
  number: number;
  settingsText: string;
}

export interface TunePage extends TuneReport {
  kind: "tune";
  trials: TrialRow[];
  /** The winner's settings, or while the study is unfinished those of its next run. */
  written: WrittenSettings[];
}

export async function tunePage(report: TuneReport): Promise<TunePage> {
  return {
    ...report,
    kind: "tune",
    trials: report.trials.map((trial, index) => ({
      ...trial,
      number: index + 1,
      settingsText: settingsText(trial.settings),
    })),
    written: await inEveryFormat(report.next?.settings ?? report.settings),
  };
}
