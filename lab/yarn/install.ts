import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { installJava, LAB_HOME } from "../install.ts";
import { installFromPom } from "../maven.ts";
import { run } from "../process.ts";
import { newRunFolder } from "../spark.ts";

export const HADOOP_VERSION = "3.4.2";

export const besideThis = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** The folder of Hadoop's jars. */
export function installHadoop(name = "hadoop", pom = besideThis("pom.xml"), version = HADOOP_VERSION): Promise<string> {
  return installFromPom(name, version, () => pom, [`hadoop.version=${version}`]);
}

/** Compiles one of this folder's Java programs against a folder of jars, unless that is done, and returns its jar. */
export async function compile(program: string, jars: string): Promise<string> {
  const source = besideThis(`${program}.java`);
  const digest = createHash("sha256").update(jars).update(readFileSync(source)).digest("hex").slice(0, 12);
  const jar = join(LAB_HOME, `${program}-${digest}.jar`);
  if (existsSync(jar)) return jar;
  const bin = join(await installJava(), "bin");
  const folder = newRunFolder(program);
  const options = { logFile: join(folder, "compile.log"), cwd: folder };
  await run(join(bin, "javac"), ["-proc:none", "-cp", join(jars, "*"), "-d", "classes", source], options);
  await run(join(bin, "jar"), ["--create", "--file", "draft.jar", "-C", "classes", "."], options);
  renameSync(join(folder, "draft.jar"), jar);
  rmSync(folder, { recursive: true });
  return jar;
}
