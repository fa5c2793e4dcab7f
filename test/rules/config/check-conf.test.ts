import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveCluster } from "../../../src/cluster/resolve.ts";
import { MASK } from "../../../src/privacy/secrets.ts";
import { checkConf } from "../../../src/rules/config/check-conf.ts";
import { CATALOGUE } from "../../../src/spark/catalogue.ts";
import { SparkConf } from "../../../src/spark/conf.ts";
import { knownKeys } from "../../../src/spark/known-keys.ts";
import { AZURE } from "../../support/config-rule.ts";

const confOf = (settings, version = "3.5") => new SparkConf(new Map(Object.entries(settings)), version);

test("runs on settings that came from no file, most severe first", () => {
  const conf = confOf({ "spark.executor.memory": "32g", "spark.executor.cores": "two", "sun.java.command": "x" });
  expect(checkConf({ conf })).toEqual([
    {
      rule: "invalid-value",
      severity: "error",
      key: "spark.executor.cores",
      message: expect.any(String),
      fix: expect.any(String),
    },
    expect.objectContaining({ rule: "large-heap", settings: { "spark.executor.memory": "31g" } }),
  ]);
});

test("passes over values that Spark redacted in a log", () => {
  expect(
    checkConf({ conf: confOf({ "spark.kerberos.renewal.credentials": MASK, "spark.executor.cores": MASK }) }),
  ).toEqual([]);
});

test("takes none of Spark's own keys for a slip", () => {
  const conf = confOf(Object.fromEntries(knownKeys().map((key) => [key, MASK])), "4.3");
  expect(checkConf({ conf }).filter(({ rule }) => rule === "misspelt-key")).toEqual([]);
});

test("gives sound sentences for any values", () => {
  const value = fc.oneof(
    fc.constantFrom(
      "0",
      "-1",
      "1",
      "true",
      "0.5",
      "4g",
      "1k",
      "9999999p",
      "1e9",
      "",
      "9".repeat(400),
      `${"9".repeat(400)}g`,
      "yarn",
      "local",
      "k8s://x",
      "spark://x",
      "cluster",
    ),
    fc.nat().map(String),
    fc.string(),
  );
  const settings = fc.dictionary(fc.constantFrom(...Object.keys(CATALOGUE)), value, { maxKeys: 30, size: "max" });
  fc.assert(
    fc.property(settings, fc.constantFrom("2.4", "3.5", "4.3"), (pairs, version) => {
      const conf = confOf(pairs, version);
      for (const { message, fix } of checkConf({ conf, cluster: resolveCluster(AZURE, conf) }))
        expect(`${message} ${fix}`).not.toMatch(/NaN|undefined|Infinity/);
    }),
    { numRuns: 500 },
  );
});
