import type { CodeFile } from "./module.ts";

const JVM_FRAMEWORK = /^import (?:static )?(?:munit|org\.(?:junit|scalatest|specs2|testng))\b/m;
const PYTHON_FRAMEWORK = /^(?:import|from) (?:pytest|unittest|behave)\b/m;
/** `test_stationarity` may be statistics. */
const TEST_FUNCTION = /^def test_\w+\(.*\n(?:[ \t].*\n|\n){0,60}?[ \t].*assert/m;
const TEST_METHOD = /^[ \t]*(?:(?:async )?def test\w*\(|@(?:pytest\.|fixture|given|when|then))/m;
const TEST_CLASS = /^class (?:Test\w*|\w+Tests?)\b/m;

/** The folder that holds all the files, with a `/` after it. */
export function commonFolder(files: readonly CodeFile[]): string {
  let common = files[0]?.path.replace(/[^/]*$/, "") ?? "";
  for (const { path } of files) while (!path.startsWith(common)) common = common.replace(/[^/]*\/$/, "");
  return common;
}

/** A name alone does not tell: `ab_test.py` may be a job, and the whole project may lie in a folder called `test`. */
export function isTestCode({ path, cells }: CodeFile, root: string): boolean {
  const isInTests = /(?:^|\/)src\/(?:test|it)\/(?:java|scala)\/|(?:^|\/)conftest\.py$/.test(path);
  const isNamedSo = /(?:^|\/)(?:test_[^/]*|[^/]*_tests?)\.py$/.test(path);
  const holdsTests = (text: string): boolean =>
    [isNamedSo, PYTHON_FRAMEWORK.test(text), TEST_METHOD.test(text), TEST_CLASS.test(text)].filter(Boolean).length > 1;
  return (
    isInTests ||
    /(?:^|\/)tests?\//.test(path.slice(root.length)) ||
    cells.some(({ text }) => JVM_FRAMEWORK.test(text) || TEST_FUNCTION.test(text) || holdsTests(text))
  );
}
