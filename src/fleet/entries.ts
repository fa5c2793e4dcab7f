import { byText, groupedBy, type Some } from "../base/collections.ts";

/** Files that are read together: one file, or the parts of a rolled log. */
export interface LogEntry<File> {
  source: string;
  files: Some<File>;
}

/** As Spark and Databricks name the parts of a log. `job/FleetJob.java` keeps such files together too. */
const PART = /\/(?:events_\d+_[^/]*|eventlog(?:-\d{4}-\d\d-\d\d[^/]*|\.\w+)?)$/;

/** Checksums, markers, and what a Hadoop job has not yet committed. */
export function isSideFile(baseName: string): boolean {
  return /^(?:\.|appstatus_|_SUCCESS$|_temporary$|__MACOSX$)/.test(baseName);
}

/** By names alone, so that what is unchanged is known without opening it. */
export function entriesOf<File extends { name: string }>(files: readonly File[]): LogEntry<File>[] {
  const sorted = files.toSorted((a, b) => byText(a.name, b.name));
  return groupedBy(sorted, ({ name }) => name.replace(PART, "/")).map((group) => ({
    source: group.length > 1 ? group[0].name.replace(PART, "") : group[0].name,
    files: group,
  }));
}
