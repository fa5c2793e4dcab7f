export const KIB = 1024;
export const MIB = 1024 * KIB;
export const GIB = 1024 * MIB;

export const NS_PER_MS = 1e6;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

const BYTE_UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];

/** One decimal below ten, none above: about the precision that a measurement deserves. */
function rounded(value: number): number {
  return value < 10 ? Math.round(value * 10) / 10 : Math.round(value);
}

export function formatBytes(bytes: number): string {
  let value = bytes;
  let unit = 0;
  for (; rounded(value) >= KIB && unit < BYTE_UNITS.length - 1; unit++) value /= KIB;
  return `${rounded(value)} ${BYTE_UNITS[unit]}`;
}

export function formatDuration(ms: number): string {
  if (Math.round(ms) < 1000) return `${Math.round(ms)} ms`;
  const seconds = rounded(ms / 1000);
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return twoUnits(Math.floor(seconds / 60), "min", seconds % 60, "s");
  const minutes = Math.round(seconds / 60);
  return twoUnits(Math.floor(minutes / 60), "h", minutes % 60, "min");
}

function twoUnits(large: number, largeUnit: string, small: number, smallUnit: string): string {
  return `${formatCount(large)} ${largeUnit}${small > 0 ? ` ${small} ${smallUnit}` : ""}`;
}

/** `share` is a fraction of one. */
export function formatPercent(share: number): string {
  return share > 0 && share < 0.005 ? "<1%" : `${Math.round(share * 100)}%`;
}

export function formatCount(count: number): string {
  // Not toLocaleString: loading the locale data costs a tenth of a short command's time.
  return String(rounded(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 task", "1,200 tasks". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${rounded(count) === 1 ? noun : plural}`;
}

/** "1,200 rows", "5.2 billion rows". */
export function formatRows(rows: number): string {
  if (rows < 1e6) return counted(rows, "row");
  return rows < 999.5e6 ? `${formatCount(rows / 1e6)} million rows` : `${formatCount(rows / 1e9)} billion rows`;
}

/** "a, b and c", or "a, b, c and 4 more" past `most` items. */
export function formatList(items: readonly (string | number)[], most = 3): string {
  const shown = items.length > most ? [...items.slice(0, most), `${formatCount(items.length - most)} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

export function truncate(text: string, length: number): string {
  if (text.length <= length) return text;
  // Never cut between the halves of a surrogate pair.
  return `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** Three significant digits, for hours and money, which may be far below one. */
export function formatAmount(amount: number): string {
  return amount >= 100 ? formatCount(amount) : String(Number(amount.toPrecision(3)));
}

/** "+12%" or "−3%", from `before` to `after`. */
export function formatChange(before: number, after: number): string {
  if (before <= 0) return "";
  const percent = Math.round(100 * (after / before - 1));
  return percent === 0 ? "±0%" : `${percent > 0 ? "+" : "−"}${formatCount(Math.abs(percent))}%`;
}

export const upperFirst = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
