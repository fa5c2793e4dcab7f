import { names, type Storage } from "../flow/model.ts";

/** What is kept beside a job's data, and has a row for each setting, column, code or run. */
const FEW_ROWS = names(
  "config configuration conf cfg setting param parameter metadata meta manifest schema dict",
  "lookup lkp mapping map code codelist dictionary vocabulary stopword calendar holiday list whitelist blacklist",
  "allowlist blocklist country currency category type status region",
  "model stat statistic summary report threshold rule control watermark audit",
);
const FEW_ROWS_PREFIXES = names("dim lkp lookup ref");
/** Tables that gain a row with each thing that happens, or with each person that a business serves. */
const MANY_ROWS = names(
  "event click clickstream impression view pageview visit session hit request webrequest log weblog ping telemetry",
  "trace span reading measurement observation signal transaction txn trade quote tick order lineitem sale purchase",
  "payment invoice receipt charge refund return transfer claim booking reservation shipment delivery trip ride",
  "flight journey fare call cdr message email tweet post comment review rating like play listen download search",
  "interaction activity encounter admission prescription login bid conversion packet revision edit edge fact",
  "user customer client account subscriber patient visitor lead member",
);
const MANY_ROWS_PREFIXES = names("fact fct");
/** Beside one of those, these speak of a part, of totals, or of a pipeline's own bookkeeping. */
const NARROWING = names(
  "sample sampled test testing mock demo example resource fixture small tiny mini top bad invalid missing failed",
  "error duplicate excluded blocked deleted removed agg aggregate aggregated total count num by per avg unique",
  "daily weekly monthly yearly hourly etl job run batch pipeline load ingestion sync process execution audit dq",
);
/** In `config_table_name` and `raw/orders/2026/*.json`, these say nothing of the rows. */
const FILLERS = names(
  "df sdf ds dyf rdd frame dataframe table tbl name path dir folder file location uri url data dataset input in src",
  "source raw bronze silver staging stg clean cleaned all full history v csv tsv json jsonl parquet orc avro delta",
  "txt gz part date day dt month year hour item line detail",
);
/** A longer name is mostly that of a result. */
const MOST_WORDS = 2;
const ONE_TEXT_FILE = /^[^*]*\.(?:csv|tsv|json|txt|xml|log)$/i;

export type Hint = "few" | "many" | "neither";

function wordsOf(name: string): string[] {
  return (name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? []).map((word) => word.toLowerCase());
}

function isIn(set: ReadonlySet<string>, word = ""): boolean {
  const singulars = word.endsWith("s") ? [word.slice(0, -1), word.slice(0, -2), word.replace(/ies$/, "y")] : [];
  return set.has(word) || singulars.some((each, index) => set.has(each) && (index !== 1 || word.endsWith("hes")));
}

/** A few names come with every assignment. */
const recent = new Map<string, Hint | undefined>();
const MOST_RECENT = 10_000;

/** What a name says of its rows, or undefined if it is all fillers. Its last word decides: `order_types` are few. */
export function hintIn(name: string): Hint | undefined {
  if (recent.size >= MOST_RECENT) recent.clear();
  if (!recent.has(name)) recent.set(name, hintInWords(name));
  return recent.get(name);
}

function hintInWords(name: string): Hint | undefined {
  const words = wordsOf(name).filter((word) => !isIn(FILLERS, word));
  const [first] = words;
  const last = words.at(-1);
  if (first === undefined) return undefined;
  if (isIn(FEW_ROWS, last) || FEW_ROWS_PREFIXES.has(first)) return "few";
  // In `product_search` and `customer_view`, a last word in the singular may mean anything.
  const isOfRows = words.length === 1 || (words.length <= MOST_WORDS && /s$|(?:try|stream)$/.test(last ?? ""));
  const isMany = (isOfRows && isIn(MANY_ROWS, last)) || MANY_ROWS_PREFIXES.has(first) || last === "fact";
  return isMany && !namesAPart(name) ? "many" : "neither";
}

/** As `invalid_orders` and `errorDf` do. */
export function namesAPart(name: string): boolean {
  return wordsOf(name).some((word) => isIn(NARROWING, word));
}

/** What the name of a table or a path says, and the part of it that does. */
export function hintOfStorage({ name, isTable }: Storage): { hint: Hint; part: string } | undefined {
  const plain = name.replace(/\$?\{[^}]*\}+/g, (hole) => hole.replace(/[./]|\b(?:ref|source)\(/g, " "));
  // Of a table only its own name counts, and of a path not its bucket or its partitions.
  const parts = isTable
    ? plain.split(".").slice(-1)
    : plain
        .replace(/^\w+:\/\/[^/]*/, "")
        .split("/")
        .filter((part) => !part.includes("="));
  const named = parts.flatMap((part) => {
    const hint = hintIn(part);
    return hint
      ? [{ hint, part: part.replace(/\$?\{+[\d\s]*|[\s}]+$|\}+|\[\]|['"),]/g, "").replace(/\s+/g, ".") }]
      : [];
  });
  const [last, folder] = named.toReversed();
  if (folder?.hint === "few" && last?.hint !== "many") return folder;
  if (last?.hint !== "many") return last;
  // One text file on the driver's own disk, or under the project's examples, is seldom large.
  const isLocalFile = !isTable && ONE_TEXT_FILE.test(name) && !/^(?!file:)\w+:\/\//.test(name);
  const isExample = !isTable && parts.some((part) => /^(?:test|sample|example|resource|fixture|demo)/i.test(part));
  return isLocalFile || isExample ? { hint: "neither", part: last.part } : last;
}
