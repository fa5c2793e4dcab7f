import type { CodeFile } from "./module.ts";

const FRAMEWORK =
  /^[ \t]*(?:import|from) (?:static )?(?:pytest|unittest|munit|org\.(?:junit|scalatest|specs2|testng))\b|^def test_\w+\(/m;
const TEST_METHOD = /^[ \t]+(?:async )?def test\w*\(/m;
const TEST_CLASS = /^class (?:Test\w*|\w+Tests?)\b/m;

/** A name alone does not tell: `ab_test.py` may be a job. */
export function isTestCode({ path, cells }: CodeFile): boolean {
  const isNamedSo = /(?:^|\/)(?:test_[^/]*|[^/]*_tests?)\.py$/.test(path);
  return (
    /(?:^|\/)src\/(?:test|it)\/(?:java|scala)\/|(?:^|\/)conftest\.py$/.test(path) ||
    cells.some(({ text }) => FRAMEWORK.test(text) || ((isNamedSo || TEST_CLASS.test(text)) && TEST_METHOD.test(text)))
  );
}
