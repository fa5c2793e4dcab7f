export const MASK = "*********(redacted)";

const SECRET_WORDS =
  "secret|passw(?:or)?d|passphrase|pwd|token|credential|authorization|signature|" +
  "(?:access|account|api|private|client|encryption|shared|storage)[._-]?key";
const SECRET_KEY = new RegExp(`${SECRET_WORDS}|[._]sas(?:[._]|$)|[._]key$|connection[._-]?string|user[._]info`, "i");
const SECRET_ASSIGNMENT = new RegExp(
  `((?:${SECRET_WORDS}|\\bsig)[\\w.-]{0,200}["']?(?:\\s?=\\s?|["']\\s?:\\s?))("[^"]*"|'[^']*'|[^\\s&;,"']+)`,
  "gi",
);
const URL_PASSWORD = /(:\/\/[^\s/:@]{0,200}:)[^\s@]{1,200}(?=@)/g;
const HTTP_CREDENTIAL = /\b(Bearer |Authorization: Basic )[\w.~+/=-]{8,}/g;
/** Shorter values, such as "true" or "600", would mask ordinary words wherever they occur. */
const SHORTEST_SECRET = 6;

export function isSecretKey(key: string): boolean {
  return SECRET_KEY.test(key);
}

/** Masks what looks like a secret inside free text: `password=…`, a signed URL, `user:password@host`. */
export function maskText(text: string): string {
  return text
    .replace(SECRET_ASSIGNMENT, (whole, name: string, value: string) => (value.startsWith(MASK) ? whole : name + MASK))
    .replace(URL_PASSWORD, `$1${MASK}`)
    .replace(HTTP_CREDENTIAL, `$1${MASK}`);
}

/** A setting's value as it may be shown. */
export function maskValue(key: string, value: string): string {
  return isSecretKey(key) ? MASK : maskText(value);
}

/** Like `maskText`, and also masks the secret values of a configuration wherever a text quotes them. */
export function secretMasker(entries: Iterable<readonly [string, string]>): (text: string) => string {
  const secrets = [...entries]
    .flatMap(([key, value]) => (isSecretKey(key) ? [value] : embeddedSecrets(value)))
    .filter((value) => value.length >= SHORTEST_SECRET && !MASK.includes(value))
    .sort((a, b) => b.length - a.length);
  return (text) => maskText(secrets.reduce((masked, secret) => masked.replaceAll(secret, MASK), text));
}

function embeddedSecrets(value: string): string[] {
  if (!/[=:]/.test(value)) return [];
  return [
    ...[...value.matchAll(SECRET_ASSIGNMENT)].map(([, , secret = ""]) => secret.replace(/^["']|["']$/g, "")),
    ...[...value.matchAll(URL_PASSWORD)].map(([whole, prefix = ""]) => whole.slice(prefix.length)),
  ];
}
