import { limitCount, limitJson, MOST } from "../base/limits.ts";
import type { Chunks } from "../eventlog/bytes.ts";
import { gathered, type Scan, SUMMARY_VERSION } from "./summary.ts";

/** How each line of the Spark job's output begins. Its version follows. */
export const SUMMARIES_OPENING = '{"sparkwrightSummaries":';

export function summariesLine(scan: Scan): string {
  return `${JSON.stringify({ sparkwrightSummaries: SUMMARY_VERSION, ...scan })}\n`;
}

/** A line that cannot be used is listed as unreadable, and the others are kept. */
export async function readSummaries(name: string, chunks: Chunks): Promise<Scan> {
  const { SCAN } = await import("./summary-schema.ts");
  const scans: Partial<Scan>[] = [];
  let number = 0;
  for await (const line of linesOf(name, chunks)) {
    number++;
    if (line.trim() === "") continue;
    const version = Number.parseInt(line.slice(SUMMARIES_OPENING.length), 10);
    const scan = version === SUMMARY_VERSION ? SCAN.safeParse(parsed(line)).data : undefined;
    const reason =
      version > SUMMARY_VERSION
        ? `Line ${number} holds summaries of version ${version}. Upgrade sparkwright to read them.`
        : `Line ${number} of these summaries is damaged. Copy the file again, or run the job again.`;
    scans.push(scan ?? { unreadable: [{ source: name, reason }] });
  }
  return gathered(scans);
}

async function* linesOf(name: string, chunks: Chunks): AsyncIterable<string> {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const chunk of chunks) {
    const [first = "", ...others] = decoder.decode(chunk, { stream: true }).split("\n");
    rest += first;
    limitCount(name, rest.length, MOST.summaryCharacters, "characters in one line");
    for (const next of others) {
      yield rest;
      rest = next;
    }
  }
  yield rest;
}

function parsed(line: string): unknown {
  try {
    limitJson("the line", line, MOST.values);
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
