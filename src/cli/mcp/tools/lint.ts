import { z } from "zod";
import { InputError } from "../../../base/errors.ts";
import { formatList } from "../../../base/format.ts";
import { filesUnder } from "../../../host/source-files.ts";
import { isSourceName } from "../../../lint/source/file.ts";
import { lintAnswer } from "../../../report/mcp/lint.ts";
import { ATTEMPT, LOG, PATHS, pastedFile, SPARK_VERSION } from "../arguments.ts";
import { tool } from "../tool.ts";

export const LINT = tool(
  {
    name: "lint",
    title: "Find costly patterns in Spark code",
    description:
      "Finds costly patterns in PySpark, Scala, Java, Spark SQL and notebooks, with the line and the fix. With an event log of the code, it ranks them by the time that they took. Give paths or text.",
  },
  {
    paths: PATHS.optional().describe("Files or folders of code"),
    text: z.string().min(1).optional().describe("Pasted code"),
    name: z
      .string()
      .min(1)
      .max(200)
      .optional()
      .describe("A file name for text, which gives its language (default: job.py)"),
    log: LOG.optional(),
    attempt: ATTEMPT,
    sparkVersion: SPARK_VERSION,
  },
  async ({ paths = [], text, name = "job.py", log, attempt, sparkVersion }, { places, logs, project, onProgress }) => {
    if (paths.length === 0 && text === undefined) throw new InputError("Give paths, or paste code as text.");
    const found = paths.map((path) => places.path(path));
    const files = found
      .flatMap((path) => filesUnder(path, isSourceName) ?? path)
      .filter((path) => places.folders.allows(path));
    const pasted = text === undefined ? [] : [{ name, read: () => pastedFile(name, text).text }];
    if (files.length + pasted.length === 0)
      throw new InputError(
        `Nothing to lint: ${formatList(found)} has no code, apart from any that git ignores. Give the full path of the code.`,
      );
    // The parsers come with it.
    const { lintLoaded, lintSources } = await import("../../../api/lint-loaded.ts");
    const code = lintSources([...files, ...pasted]);
    const run = log === undefined ? undefined : await logs.run(log, { attempt, onProgress });
    return lintAnswer(await lintLoaded(code, run, { rules: project.rules, sizes: project.sizes, sparkVersion }));
  },
);
