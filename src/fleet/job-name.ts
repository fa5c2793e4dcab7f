import { withoutNumbers, withoutStamps } from "../compare/stamps.ts";

/** The random ending that Kubernetes or Airflow gives a name. */
const RANDOM_ENDING = /(?<=[-_])(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{5,10}$/;

/** Names that a shell, a notebook or a server gives to whatever is run in it. */
const ANYONES =
  /^(?:|py-?spark(?:-?shell)?|spark[ -]?(?:shell|r|sql(?:::.*)?|connect server)?|sparklyr|databricks shell|zeppelin.*|livy-session.*|thrift jdbc\/odbc server|hive on spark.*|(?:main|app|job|script|driver|run)(?:\.py)?|\*)$/i;

/** "*" also in place of all else that may be a counter or an id. */
export function withoutCounters(name: string): string {
  return withoutNumbers(withoutStamps(name).replace(RANDOM_ENDING, "*")).replaceAll("0", "*");
}

export function isAnyonesName(name: string): boolean {
  return ANYONES.test(withoutStamps(name).trim());
}
