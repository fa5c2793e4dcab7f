import { inPackage } from "../../host/package-root.ts";
import { serveFolder } from "../../host/site-server.ts";
import type { UiReport } from "../../report/json/ui.ts";
import { jsonText, printable } from "../../report/text.ts";
import type { Io } from "../io.ts";

/** A fixed port lets a link to the calculator work on a colleague's machine. */
const USUAL_PORT = 7740;

export interface UiFlags {
  port?: number;
  format: string;
}

export async function runUi({ port, format }: UiFlags, io: Io): Promise<void> {
  const folder = inPackage("dist", "site");
  const { url, server } = await serveFolder(folder, port === undefined ? [USUAL_PORT, 0] : [port]);
  const report: UiReport = { schemaVersion: 1, url, folder };
  const text = `Open ${url} in your browser. Ctrl-C stops the server.\nTo host the page elsewhere, copy ${printable(folder)}\n`;
  io.stdout.write(format === "json" ? jsonText(report) : text);
  // It serves until it is interrupted, unless nobody was there to read its address.
  await io.stdout.abandoned;
  server.close();
}
