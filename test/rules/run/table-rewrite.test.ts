import { expect, test } from "vitest";
import { analyze } from "../../../src/index.ts";
import { log, node, times } from "../../support/synthetic-log.ts";
import { tableFindings, tableReport } from "../../support/table-logs.ts";

const VECTORS = "ALTER TABLE shop.orders SET TBLPROPERTIES ('delta.enableDeletionVectors' = 'true')";
const onRead = (verb) => `ALTER TABLE lake.shop.orders SET TBLPROPERTIES ('write.${verb}.mode' = 'merge-on-read')`;

// The workload's MERGE matches 200 of 2,000,000 rows, and its condition on customer_id 211.
test.each([
  ["delta-merge", "MERGE INTO shop.orders", 200, VECTORS],
  ["delta-update", "UPDATE shop.orders", 211, VECTORS],
  ["delta-delete", "DELETE FROM shop.orders", 211, VECTORS],
  ["iceberg-merge", "MERGE INTO lake.shop.orders", 200, onRead("merge")],
  ["iceberg-update", "UPDATE lake.shop.orders", 211, onRead("update")],
  ["iceberg-delete", "DELETE FROM lake.shop.orders", 211, onRead("delete")],
])("%s is one item of the profile, with the rewrite as its finding", async (name, command, changedRows, code) => {
  const { profile, findings } = await tableReport(`${name}-fault`);
  expect(profile[0].name).toBe(command);
  expect(profile.filter((item) => item.name === command)).toHaveLength(1);
  expect(findings[0]).toMatchObject({ rule: "table-rewrite", severity: "warning", code: `spark.sql("${code}")` });
  expect(findings.filter(({ rule }) => !["table-rewrite", "unskipped-files"].includes(rule))).toEqual([]);
  expect(findings[0].evidence).toMatchObject({ changedRows, copiedRows: 2e6 - changedRows });
  expect((await tableReport(`${name}-fixed`)).profile.map((item) => item.name)).toContain(command);
});

test("a DataFrame's save to a Delta path is named for that, and none of its other options is kept", async () => {
  const save = node("Execute SaveIntoDataSourceCommand");
  const built = log().query(save, (query) => query.stage(times(4, { output: 1e6 })), { description: "save at a.py:1" });
  built.events.find(({ sparkPlanInfo }) => sparkPlanInfo).physicalPlanDescription =
    "(2) SaveIntoDataSourceCommand\nArguments: org.apache.spark.sql.delta.sources.DeltaDataSource@7c, [sas=abc123, path=/lake/orders], Append";
  const report = await analyze(built.end().bytes);
  expect(report.profile.map(({ name }) => name)).toContain("Write orders");
  expect(JSON.stringify(report)).not.toContain("abc123");
});

test("before Spark 3.4, a command's executions are those that ran within it", async () => {
  const { profile, findings } = await tableReport("delta-merge-fault", [/"rootExecutionId":\d+,/g, ""]);
  const [{ name, wallMs }] = (await tableReport("delta-merge-fault")).profile;
  expect(profile[0].name).toBe(name);
  expect(profile[0].wallMs / wallMs).toBeCloseTo(1, 1);
  expect(findings[0].rule).toBe("table-rewrite");
});

test("says so where the log has no count of the changed rows", async () => {
  const { findings, unchecked } = await tableReport("delta-merge-fault", [/"name":"number of (?!output)/g, '"name":"']);
  expect(findings.map(({ rule }) => rule)).not.toContain("table-rewrite");
  expect(unchecked).toContainEqual({
    rule: "table-rewrite",
    reason: expect.stringContaining("MERGE INTO shop.orders"),
  });
});

test("a table's name enters a statement only as an identifier", async () => {
  const [{ code }] = await tableFindings("table-rewrite", "iceberg-merge-fault", ["shop.orders", "shop.a;DROP'x"]);
  expect(code).toContain("ALTER TABLE the_table SET");
});
