import type { CodeFile } from "./module.ts";

const FRAMEWORK = /^(?:import|from) (?:static )?(?:pytest|unittest|munit|org\.(?:junit|scalatest|specs2|testng))\b/m;
/** `test_stationarity` may be statistics. */
const TEST_FUNCTION = /^def test_\w+\(.*\n(?:[ \t].*\n|\n){0,60}?[ \t].*assert/m;
const TEST_METHOD = /^[ \t]*(?:async )?def test\w*\(/m;
const TEST_CLASS = /^class (?:Test\w*|\w+Tests?)\b/m;

/** A name alone does not tell: `ab_test.py` may be a job. */
export function isTestCode({ path, cells }: CodeFile): boolean {
  const isNamedSo = /(?:^|\/)(?:test_[^/]*|[^/]*_tests?)\.py$/.test(path);
  return (
    /(?:^|\/)src\/(?:test|it)\/(?:java|scala)\/|(?:^|\/)conftest\.py$/.test(path) ||
    cells.some(
      ({ text }) =>
        FRAMEWORK.test(text) ||
        TEST_FUNCTION.test(text) ||
        ((isNamedSo || TEST_CLASS.test(text)) && TEST_METHOD.test(text)),
    )
  );
}
