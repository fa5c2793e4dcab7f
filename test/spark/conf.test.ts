import { expect, test } from "vitest";
import { GIB, MIB } from "../../src/base/format.ts";
import { CATALOGUE } from "../../src/spark/catalogue.ts";
import { SparkConf } from "../../src/spark/conf.ts";
import known from "../../src/spark/known-keys.json";
import { removalOf, settingOf } from "../../src/spark/known-keys.ts";
import { isVersionAtLeast, parseSparkVersion } from "../../src/spark/version.ts";

const confOf = (settings, version = "3.5") => new SparkConf(new Map(Object.entries(settings)), version);

test("gives each version its own default", () => {
  const versions = ["2.4", "3.1", "3.2", "4.0"];
  expect(versions.map((version) => confOf({}, version).get("spark.sql.adaptive.enabled"))).toEqual([
    false,
    false,
    true,
    true,
  ]);
});

test("reads an old name, which loses to the new", () => {
  const old = { "spark.yarn.executor.memoryOverhead": "512" };
  expect(confOf(old).get("spark.executor.memoryOverhead")).toBe(512 * MIB);
  expect(confOf({ ...old, "spark.executor.memoryOverhead": "1g" }).get("spark.executor.memoryOverhead")).toBe(GIB);
});

test("passes over a key that is too new, and a value that cannot be read", () => {
  const conf = confOf({ "spark.executor.memoryOverheadFactor": "0.4", "spark.executor.memory": "1.5g" }, "3.2");
  expect([conf.get("spark.executor.memoryOverheadFactor"), conf.get("spark.executor.memory")]).toEqual([0.1, GIB]);
});

test("reads versions as vendors write them", () => {
  expect(["4", "3.5.1", "3.3.0-amzn-0", "v2.4", "latest"].map(parseSparkVersion)).toEqual([
    "4.0",
    "3.5",
    "3.3",
    "2.4",
    undefined,
  ]);
  expect(isVersionAtLeast("3.10", "3.5")).toBe(true);
});

test("the catalogue agrees with real Spark on each key's type, unit and first release", () => {
  const notInApacheSpark = Object.keys(CATALOGUE).filter(
    (key) =>
      !(key in known.keys) && !/^spark\.(?:rapids|\w+\.resource|sql\.streaming\.stateStore\.rocksdb)\./.test(key),
  );
  expect(notInApacheSpark).toEqual(["spark.yarn.executor.memoryOverheadFactor"]);
  for (const [key, { kind, bareUnit, since }] of Object.entries(CATALOGUE)) {
    const [type = "text", realSince] = known.keys[key]?.split(" ") ?? [];
    if (type !== "text")
      expect(type.replace("long", "integer").split("|"), key).toContain(bareUnit ? `${kind}:${bareUnit}` : kind);
    if (realSince) expect(since, key).toBe(realSince);
  }
});

test("knows Spark's other keys, and nobody else's", () => {
  expect(settingOf("spark.shuffle.file.buffer", "3.5").parse("64")).toBe(64 * 1024);
  expect([settingOf("spark.myapp.size", "3.5"), settingOf("constructor", "3.5"), removalOf("toString")]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test.each([
  ["4.1", undefined],
  ["4.2", 4 * 2 ** 30],
])("Spark %s reads 4Gi as %s", (version, bytes) => {
  expect(new SparkConf(new Map([["spark.executor.memory", "4Gi"]]), version).explicit("spark.executor.memory")).toBe(
    bytes,
  );
});

test("a value outside Spark's range counts as not set", () => {
  const conf = new SparkConf(new Map([["spark.sql.adaptive.advisoryPartitionSizeInBytes", "0"]]), "3.5");
  expect(conf.get("spark.sql.adaptive.advisoryPartitionSizeInBytes")).toBe(64 * 2 ** 20);
});
