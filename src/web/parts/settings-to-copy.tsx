import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { FormatName } from "../../config/formats.ts";
import type { WrittenSettings } from "../../report/page/written-settings.ts";
import { Code } from "./code.tsx";
import { Notes } from "./verdict.tsx";

const TITLES: Record<FormatName, string> = {
  "spark-submit": "spark-submit",
  "spark-defaults": "spark-defaults.conf, or Databricks",
  livy: "Livy",
  emr: "Amazon EMR",
  "spark-operator": "Spark Operator",
  "data-fusion": "Data Fusion pipeline",
  "data-fusion-args": "Data Fusion arguments",
};

interface SettingsProps {
  written: readonly WrittenSettings[];
  /** The platform manages executors, and has no submit command. */
  managed?: boolean;
}

export function SettingsToCopy({ written, managed }: SettingsProps): JSX.Element | null {
  const [chosen, choose] = useState<string>();
  const shown = written.find(({ format }) => format === (chosen ?? (managed ? "spark-defaults" : "spark-submit")));
  if (!shown) return null;
  return (
    <>
      <label class="inline">
        Format
        <select value={shown.format} onChange={({ currentTarget }) => choose(currentTarget.value)}>
          {written.map(({ format }) => (
            <option key={format} value={format}>
              {TITLES[format]}
            </option>
          ))}
        </select>
      </label>
      {shown.text && <Code text={shown.text.trimEnd()} name="the settings" />}
      <Notes notes={shown.caveat ? [shown.caveat] : []} />
    </>
  );
}
