import { InputError } from "../../base/errors.ts";
import type { OptionName } from "../../base/option.ts";
import { CONFIG_FORMATS, type FormatName } from "../../config/formats.ts";
import type { Settings } from "../../config/model.ts";
import { writeConfig } from "../../config/write.ts";
import type { AnalyzeReport } from "../json/analyze.ts";

/** Settings in one format. `text` is empty where the format cannot hold them, and `caveat` then says why. */
export interface WrittenSettings {
  format: FormatName;
  text: string;
  caveat: string | undefined;
}

/** None when there are no settings. */
export async function inEveryFormat(settings: Settings): Promise<WrittenSettings[]> {
  if (Object.keys(settings).length === 0) return [];
  const written = async (format: FormatName): Promise<WrittenSettings> => {
    try {
      return { format, ...(await writeConfig(format, settings)) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { format, text: "", caveat: error.message };
    }
  };
  return Promise.all(CONFIG_FORMATS.map(written));
}

/** Each option's settings. A log without options still has those of its findings. */
export async function writtenOptions(report: AnalyzeReport): Promise<Partial<Record<OptionName, WrittenSettings[]>>> {
  const all = [
    { name: "recommended", settings: report.settings },
    ...(report.streamOptions ?? report.options).slice(1),
  ];
  return Object.fromEntries(
    await Promise.all(all.map(async ({ name, settings }) => [name, await inEveryFormat(settings)])),
  );
}
