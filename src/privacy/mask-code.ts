import { mayNameSecret } from "./secrets/named.ts";
import { looksRandom, secrecyOf } from "./secrets/names.ts";
import { MASK, maskText, secretMasker } from "./secrets.ts";

const STRING = String.raw`"(?:[^"\\\n]|\\.){0,2000}"|'(?:[^'\\\n]|\\.){0,2000}'`;
/** A key or a name, then a string or a variable: `"key", "value"`, `key = "value"`, `"key" -> name`, `key 'value'`. */
const PAIR = new RegExp(
  String.raw`(?<![\w.-])([\w.-]{1,300})(?![\w.-])(?:\{[^}\n]{0,100}\}[\w.-]{0,100}|["'] ?\+[^,\n]{0,200}(?=,))?["'\`\]]{0,2}(?!["'][),\]])(?:: ?\w+ ?(?==))?(?=(\s{0,200}(?:,|->|[:=]|\()?\s{0,200}[a-z]?)(${STRING})|\s{0,200}(?:,|->|[:=])\s{0,200}([\w.]+))`,
  "g",
);
const SQL_SETTING = /\bSET\s+([\w.-]+)\s*=\s*([^;\n"']+)/gi;
/** A variable that holds the key of `aes_encrypt` or `aes_decrypt`. */
const CIPHER_KEY =
  /aes_(?:en|de)crypt\((?:[^(),\n]|\([^()\n]{0,200}\)){1,200},\s{0,20}(?:(?:\w+\.)?lit\(|['"]?\$?\{|'\$)(\w+)/g;

/** Hides the secrets that a file's code holds, wherever a line of it or a message is shown. */
export function codeMasker(code: string): (text: string) => string {
  const pairs = mayHoldSecret(code) ? distinctPairsIn(code) : [];
  const secretNames = new Set(
    pairs.flatMap(({ key, variable }) => (variable && secrecyOf(key) === "secret" ? [variable] : [])),
  );
  const keyNames = new Set(Array.from(code.matchAll(CIPHER_KEY), ([, name]) => name));
  const isSecret = (key: string, string: string): boolean =>
    secretNames.has(key) ||
    keyNames.has(key) ||
    secrecyOf(key) === "secret" ||
    (secrecyOf(key) === "maybe" && (key.includes(".") || looksRandom(string.slice(1, -1))));
  const values = pairs.flatMap(({ key, string }) =>
    string ? [[isSecret(key, string) ? "secret" : key, string.slice(1, -1)] as const] : [],
  );
  const settings = [...code.matchAll(SQL_SETTING)].map(([, key = "", value = ""]) => [key, value.trim()] as const);
  const maskLong = secretMasker([...values, ...settings]);
  const quoted = pairs.flatMap(({ key, string }) =>
    string && string.length > 2 && isSecret(key, string) ? [string] : [],
  );
  // A rule's words come again with each of its findings.
  const known = new Map<string, string>();
  return (text) => {
    const masked =
      known.get(text) ?? maskLong(quoted.reduce((partly, string) => partly.replaceAll(string, `"${MASK}"`), text));
    known.set(text, masked);
    return masked;
  };
}

/** Most files hold none, and finding their pairs would take a twentieth of the run. */
function mayHoldSecret(code: string): boolean {
  return mayNameSecret(code) || code.includes("aes_") || maskText(code) !== code;
}

function distinctPairsIn(code: string): { key: string; string?: string; variable?: string }[] {
  const pairs = Array.from(code.matchAll(PAIR), ([, key = "", , string, variable]) => ({ key, string, variable }));
  return [...new Map(pairs.map((pair) => [`${pair.key} ${pair.string ?? pair.variable}`, pair])).values()];
}
