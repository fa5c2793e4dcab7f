import { rmSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { installSpark } from "../../lab/install.ts";
import { newRunFolder } from "../../lab/spark.ts";
import { type Application, filesIn, runApplication } from "../../lab/tpc/application.ts";
import { judge, sum } from "../../lab/tpc/judge.ts";
import { profileOf } from "../../lab/tpc/profile.ts";
import { reduce, type Truth } from "../../lab/tpc/reduce.ts";

/** Star joins, a window and quoted names. One small application keeps the test short; `lab:tpc` runs both suites. */
const APPLICATION: Application = { suite: "tpcds", scale: 0.01, queries: [89, 99] };

let folder: string;
let truth: Truth;

beforeAll(async () => {
  folder = newRunFolder(APPLICATION.suite);
  await runApplication(await installSpark("3.5"), APPLICATION, folder);
  truth = await reduce(folder);
  return () => rmSync(folder, { recursive: true });
});

test("the ground truth has each query's tables", () => {
  expect(truth.queries.map(({ name }) => name)).toEqual(["tpcds q89", "tpcds q99"]);
  expect(truth.queries[1].tables).toEqual(["call_center", "catalog_sales", "date_dim", "ship_mode", "warehouse"]);
});

test("most samples are attributed", () => {
  const counts = truth.queries.flatMap(({ stages }) => stages.map(({ samples }) => samples));
  const unattributed = sum(counts.map((samples) => samples.unattributed ?? 0));
  expect(unattributed).toBeLessThan(0.2 * sum(counts.flatMap(Object.values)));
});

test("the profile adds up and names the tables", async () => {
  for (const verdict of judge(truth, await profileOf(filesIn(folder).eventLog))) {
    expect(verdict, verdict.truth.name).toMatchObject({ addsUp: true, missingTables: [] });
  }
});
