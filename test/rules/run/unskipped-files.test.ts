import { expect, test } from "vitest";
import { tableFindings } from "../../support/table-logs.ts";

const findings = (...args) => tableFindings("unskipped-files", ...args);

test("on Delta it names the column, and the metric that is missing", async () => {
  const [{ message, code }] = await findings("delta-lookup-fault");
  expect(message).toContain("Delta does not record how many files it skipped");
  expect(code).toBe('spark.sql("OPTIMIZE shop.orders ZORDER BY (customer_id)")');
});

test("on Iceberg it counts the files that were skipped", async () => {
  const [{ message, code }] = await findings("iceberg-lookup-fault");
  expect(message).toContain("read 16 files and skipped 0");
  expect(code).toContain("ALTER TABLE lake.shop.orders WRITE ORDERED BY customer_id");
});

test.each([
  ["a function of the column", "(abs(customer_id#$1) = 77)"],
  ["two columns", "(customer_id#$1 = amount#$1)"],
  ["either of two columns", "((customer_id#$1 = 77) OR (amount#$1 = 3))"],
])("is quiet on %s, which no order of the files would skip by", async (_, condition) => {
  expect(await findings("delta-lookup-fault", [/\(customer_id#(\d+L) = 77\)/g, condition])).toEqual([]);
});
