import { expect, test } from "vitest";
import { tableFindings, tableReport } from "../../support/table-logs.ts";

test("a small Delta log that is read by 50 tasks gets a number for them", async () => {
  const [{ code, evidence }] = await tableFindings("table-metadata", "delta-log-fault");
  expect(evidence.tasks).toBe(50);
  expect(code).toContain("SET spark.databricks.delta.snapshotPartitions = 2");
});

test("the jobs that read the log are a step of their command, and no other rule judges them", async () => {
  const { profile, findings } = await tableReport("delta-log-fault");
  expect(profile[0].name).toContain("UPDATE shop.orders");
  expect(profile[0].children.map(({ name }) => name)).toContain("Read the Delta log");
  expect(findings.map(({ rule }) => rule)).toEqual(["table-metadata"]);
});

test("an Iceberg table with a manifest for each append has them rewritten", async () => {
  const [{ code, evidence }] = await tableFindings("table-metadata", "iceberg-manifests-fault");
  expect(evidence.manifests).toBe(110);
  expect(code).toContain("CALL lake.system.rewrite_manifests(table => 'shop.orders')");
});
