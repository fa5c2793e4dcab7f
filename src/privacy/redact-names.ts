export type NameKind = "user" | "host" | "path" | "value";

const STAND_IN = /^(?:user|host|path|value)_\d+$/;
const DELTA_LOG = "/_delta_log";

/** Gives each private text a numbered stand-in. Equal texts get the same one, so what the rules compare still matches. */
export class StandIns {
  private readonly known: Record<NameKind, Map<string, string>> = {
    user: new Map(),
    host: new Map(),
    path: new Map(),
    value: new Map(),
  };

  for(kind: NameKind, text: string): string {
    if (isStandIn(text)) return text;
    const known = this.known[kind];
    if (!known.has(text)) known.set(text, `${kind}_${known.size + 1}`);
    return known.get(text) as string;
  }

  /** Keeps the scheme and the kind of file or folder, which say how the data is stored and not whose it is. */
  path(path: string): string {
    const deltaLog = path.indexOf(DELTA_LOG);
    if (deltaLog > 0) return `${this.path(path.slice(0, deltaLog))}${DELTA_LOG}`;
    const [, scheme = "", rest = ""] = /^((?:[a-z][\w+.-]+:)+\/*|\/)?(.*)$/is.exec(path) ?? [];
    const extension = /\.(?:py|ipynb|scala|java|sql|jar|zip|csv|json|parquet|orc|avro|txt|gz|xml)$/i.exec(rest)?.[0];
    return `${scheme.replace(/^(jdbc:\w+:).*?(\/*)$/, "$1$2")}${this.for("path", rest)}${extension ?? ""}`;
  }
}

export function isStandIn(text: string): boolean {
  return STAND_IN.test(text);
}
