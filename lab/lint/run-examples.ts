import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installSpark, type Spark } from "../install.ts";
import { javaApplication } from "../java-workload.ts";
import { run } from "../process.ts";
import { runWorkload, sparkEnvironment } from "../spark.ts";
import { EXAMPLES, type Example } from "./examples.ts";
import { FIX_SAMPLES, withFix } from "./fixes.ts";

/** On their pages the flagged form is a bug, so the better one must give another result. */
const MEANT_TO_DIFFER = ["text-extreme", "late-setting", "discarded-result"];
const LOCAL = ["--master", "local[2]", "--conf", "spark.ui.enabled=false", "--conf", "spark.driver.host=127.0.0.1"];

type Numbered = Example & { number: number };

function scalaScript(examples: readonly Numbered[]): string {
  const checks = examples.map(
    ({ number, flagged, better }) =>
      `println((if (rows({\n${flagged}result }) == rows({\n${better}result })) "\\nSAME" else "\\nDIFFERENT") + " ${number}")\n`,
  );
  return `def rows(result: Any): Any = result match {
  case data: org.apache.spark.sql.Dataset[_] => data.toDF.collect().map(_.toString).sorted.toSeq
  case other => other
}
${checks.join("")}System.exit(0)\n`;
}

function javaClass(examples: readonly Numbered[]): string {
  const resultOf = (code: string): string => `((Callable<Object>) () -> {\n${code}return result; }).call()`;
  const checks = examples.map(
    ({ number, flagged, better }) =>
      `System.out.println((${resultOf(flagged)}.equals(${resultOf(better)}) ? "\\nSAME" : "\\nDIFFERENT") + " ${number}");\n`,
  );
  return `import java.util.concurrent.Callable;
import org.apache.spark.sql.*;
public class Examples { public static void main(String[] args) throws Exception {
SparkSession spark = SparkSession.builder().getOrCreate();
${checks.join("")}}}\n`;
}

/** The output of both forms of each example. The Python program comes first, and writes the data. */
async function outputOf(spark: Spark, examples: readonly Numbered[]): Promise<{ output: string; folder: string }> {
  const of = (...languages: string[]): Numbered[] => examples.filter(({ language }) => languages.includes(language));
  const submission = { workload: "lint/doc_examples", master: "local[2]", args: [JSON.stringify(of("python", "sql"))] };
  const { output, folder } = await runWorkload(spark, submission);
  const start = (program: string, args: string[]): Promise<string> =>
    run(join(spark.home, "bin", program), [...LOCAL, ...args], {
      logFile: join(folder, `${program}.log`),
      cwd: folder,
      env: sparkEnvironment(spark),
    });
  writeFileSync(join(folder, "examples.scala"), scalaScript(of("scala")));
  writeFileSync(join(folder, "Examples.java"), javaClass(of("java")));
  const outputs = [
    output,
    await start("spark-shell", ["-I", "examples.scala"]),
    await start("spark-submit", await javaApplication(spark, join(folder, "Examples.java"), folder)),
  ];
  return { output: outputs.join("\n"), folder };
}

/** Runs both forms on each rule's page, and each kind of fix that lint writes, and fails unless the results agree. */
export async function runExamples(): Promise<void> {
  const fixes = await Promise.all(FIX_SAMPLES.map(withFix));
  const examples = [...EXAMPLES, ...fixes].map((example, number) => ({ ...example, number }));
  const { output, folder } = await outputOf(await installSpark("3.5"), examples);
  const wrong = examples.filter(
    ({ rule, number }) => !output.includes(`\n${MEANT_TO_DIFFER.includes(rule) ? "DIFFERENT" : "SAME"} ${number}\n`),
  );
  if (wrong.length > 0) {
    const listed = wrong.map(({ rule, better }) => `${rule}:\n${better}`);
    throw new Error(`These did not give the expected result. See ${folder}.\n${listed.join("\n")}`);
  }
  console.log(
    `${EXAMPLES.length} pairs of examples ran as their pages say, and ${fixes.length} fixes changed no result.`,
  );
  rmSync(folder, { recursive: true });
}
