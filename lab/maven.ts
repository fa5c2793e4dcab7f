import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installDebianPackage, installJava, installOnce, LAB_HOME } from "./install.ts";
import { run } from "./process.ts";

const COPY_DEPENDENCIES = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies";

/** The folder of the jars that a POM depends on. Maven fetches them, so the mirrors in its settings apply. */
export function installFromPom(
  name: string,
  version: string,
  pomIn: (draft: string) => string,
  properties: readonly string[] = [],
): Promise<string> {
  return installOnce(name, version, async (draft) => {
    const env = { ...process.env, JAVA_HOME: await installJava() };
    if (spawnSync("mvn", ["--version"], { env }).status !== 0) await installDebianPackage("maven");
    const work = join(draft, "work");
    mkdirSync(work, { recursive: true });
    const args = [
      "--batch-mode",
      "--strict-checksums",
      `--file=${pomIn(work)}`,
      ...properties.map((property) => `-D${property}`),
      `-Dmaven.repo.local=${join(work, "repository")}`,
      `-DoutputDirectory=${join(work, "jars")}`,
      "-DincludeScope=runtime",
      COPY_DEPENDENCIES,
    ];
    await run("mvn", args, { logFile: join(LAB_HOME, "logs", `install-${name}-${process.pid}.log`), env });
    for (const jar of readdirSync(join(work, "jars"))) renameSync(join(work, "jars", jar), join(draft, jar));
    rmSync(work, { recursive: true });
  });
}

/**
 * The folder of some jars, each named as GROUP:ARTIFACT:VERSION. A plug-in for Spark comes without its dependencies,
 * most of which Spark has.
 */
export function installJars(
  name: string,
  version: string,
  coordinates: readonly string[],
  { withDependencies = false } = {},
): Promise<string> {
  const alone = "<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>";
  const dependencies = coordinates.map((each) => {
    const [group, artifact, release] = each.split(":");
    const names = `<groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${release}</version>`;
    return `<dependency>${names}${withDependencies ? "" : alone}</dependency>`;
  });
  return installFromPom(name, version, (folder) => {
    const pom = join(folder, "pom.xml");
    const project = `<groupId>sparkwright</groupId><artifactId>lab</artifactId><version>1</version><packaging>pom</packaging>`;
    writeFileSync(
      pom,
      `<project><modelVersion>4.0.0</modelVersion>${project}<dependencies>${dependencies.join("")}</dependencies></project>`,
    );
    return pom;
  });
}
