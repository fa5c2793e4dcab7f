import { expect, test } from "vitest";
import { tableFindings } from "../../support/table-logs.ts";

test("counts the delete files, and calls the procedure of the table's own catalog", async () => {
  const [{ evidence, code }] = await tableFindings("delete-files", "iceberg-delete-files-fault");
  expect(evidence).toEqual({ deleteFiles: 60, dataFiles: 60 });
  expect(code).toContain("CALL lake.system.rewrite_data_files(table => 'shop.orders'");
});

test("is quiet on the few that one merge-on-read statement leaves", async () => {
  expect(await tableFindings("delete-files", "iceberg-delete-fixed")).toEqual([]);
});
