import { counted, formatBytes, formatDuration, formatRows } from "../../base/format.ts";
import { ratio, sumOf } from "../../run/numbers.ts";
import type { ProfileItem } from "./profile-item.ts";

export interface ProfileRow {
  depth: 0 | 1;
  name: string;
  /** What follows the name in brackets, if anything. */
  details: string;
  /** With a "~" before an estimate. */
  time: string;
  /** Of the run's wall time. */
  share: number;
}

export const ESTIMATE_NOTE = "~ marks an estimate from rows and bytes.";

/** An item or a child is shown from this share of the run on, and there are at most so many of each. */
const BRIEF = { items: 5, children: 3, itemShare: 0.03, childShare: 0.04 };
const FULL = { items: 20, children: 8, itemShare: 0.005, childShare: 0.005 };

/** The largest parts of a profile, and one row for the rest. */
export function profileRows(profile: readonly ProfileItem[], verbose: boolean): ProfileRow[] {
  const limits = verbose ? FULL : BRIEF;
  const totalMs = sumOf(profile, ({ wallMs }) => wallMs);
  const row = (item: ProfileItem, depth: 0 | 1): ProfileRow => ({
    depth,
    name: item.name,
    details: detailsOf(item),
    time: `${item.basis === "estimated" ? "~" : ""}${formatDuration(item.wallMs)}`,
    share: ratio(item.wallMs, totalMs),
  });
  // However long a shell stood idle, its costliest query is what the reader looks for.
  const mainWork = profile.find(({ stages }) => stages.length > 0);
  const shown = profile.filter(
    (item, index) => item === mainWork || (index < limits.items && item.wallMs >= limits.itemShare * totalMs),
  );
  const rows = shown.flatMap((item) => {
    const leastMs = limits.childShare * (item === mainWork ? 2 * item.wallMs : totalMs);
    const children = item.children
      .slice(0, limits.children)
      .filter(({ wallMs }) => wallMs >= Math.min(leastMs, limits.childShare * totalMs));
    return [row(item, 0), ...children.map((child) => row(child, 1))];
  });
  const rest = profile.filter((item) => !shown.includes(item));
  const restMs = sumOf(rest, ({ wallMs }) => wallMs);
  if (rest.length < 2) return [...rows, ...rest.map((item) => row(item, 0))];
  return [
    ...rows,
    {
      depth: 0,
      name: counted(rest.length, "smaller item"),
      details: "",
      time: formatDuration(restMs),
      share: ratio(restMs, totalMs),
    },
  ];
}

/** The few figures that say most about an item of its kind. */
export function detailsOf({ name, kind, sqlId, times, format, bytes, files, rowsIn, rowsOut }: ProfileItem): string {
  const size = bytes ? formatBytes(bytes) : undefined;
  const repeats = times && `${times} times`;
  const byKind: Partial<Record<ProfileItem["kind"], (string | number | undefined)[]>> = {
    query: [`SQL ${sqlId}`, repeats],
    job: [times && counted(times, "job")],
    scan: format && bytes ? [name.endsWith(`${format} input`) ? "" : format, size, repeats] : [format, size],
    cache: [size],
    shuffle: [size],
    write: [format, size],
    commit: [files && counted(files, "file"), size],
    results: [size],
    join: [rowsOut === undefined ? rowsIn && formatRows(rowsIn) : `${formatRows(rowsOut)} out`],
  };
  return (byKind[kind] ?? [rowsIn && formatRows(rowsIn)]).filter(Boolean).join(", ");
}
