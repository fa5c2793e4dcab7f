import { join } from "node:path";
import type { Spark } from "./install.ts";
import { run } from "./process.ts";

/** Compiles Java sources into a jar in `folder`, and gives its path. */
export async function compileJar(spark: Spark, sources: readonly string[], folder: string): Promise<string> {
  const tool = (name: string, args: string[]): Promise<string> =>
    run(join(spark.javaHome, "bin", name), args, { logFile: join(folder, `${name}.log`) });
  const classes = join(folder, "classes");
  const jar = join(folder, "job.jar");
  await tool("javac", ["-proc:none", "-cp", join(spark.home, "jars", "*"), "-d", classes, ...sources]);
  await tool("jar", ["cf", jar, "-C", classes, "."]);
  return jar;
}

/** The arguments that submit a Java program. Without a `jar` that holds it, compiles its one file into `folder`. */
export async function javaApplication(spark: Spark, source: string, folder: string, jar?: string): Promise<string[]> {
  return ["--class", source.replace(/^.*\/|\.java$/g, ""), jar ?? (await compileJar(spark, [source], folder))];
}
