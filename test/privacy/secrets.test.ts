import { expect, test } from "vitest";
import { MASK, maskText, maskValue, secretMasker } from "../../src/privacy/secrets.ts";

test.each([
  "spark.hadoop.fs.s3a.secret.key",
  "spark.hadoop.fs.azure.account.key.store.blob.core.windows.net",
  "spark.ssl.keyPassword",
  "spark.executorEnv.API_TOKEN",
])("masks the value of %s", (key) => {
  expect(maskValue(key, "hunter2")).toBe(MASK);
});

test.each([
  "-Ddb.password=hunter2 -Da=b",
  "jdbc:postgresql://ann:hunter2@db/sales",
  "https://store/file?sv=1&sig=hunter2",
  '{"token": "hunter2"}',
])("masks the secret inside %s", (text) => {
  expect(maskText(text)).toContain(MASK);
  expect(maskText(text)).not.toContain("hunter2");
});

test("masks a configuration's secrets wherever they are quoted, and nothing else", () => {
  const mask = secretMasker([
    ["spark.db.password", "hunter2"],
    ["spark.authenticate.secret.enabled", "true"],
  ]);
  expect(mask("true: cannot log in with hunter2")).toBe(`true: cannot log in with ${MASK}`);
});
