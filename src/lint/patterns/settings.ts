import { type Call, constantOf, type Program, textOf, type Value } from "../flow/model.ts";
import { callsOf } from "../flow/select.ts";
import { pairsOf } from "./reads.ts";

export interface CodeSetting {
  call: Call;
  key: string;
  /** Undefined when it is known only as the job runs. */
  value: string | undefined;
  /** The builder, SparkConf or session configuration that it is set on. */
  holder: Value;
}

/** `known` has the holders found so far, so that a long chain is walked once. */
function holderOf(value: Value, known: Map<Value, Value>): Value {
  let holder = value;
  for (let { call } = holder; call; { call } = holder) {
    const before = call.on ?? call.args[0];
    if (before?.kind !== value.kind || call.name === "new") break;
    holder = known.get(before) ?? before;
  }
  known.set(value, holder);
  return holder;
}

/** The Spark settings that a program makes, in order. */
export function settingsIn(program: Program): CodeSetting[] {
  const holders = new Map<Value, Value>();
  return callsOf(program, "settings").flatMap((call) => {
    const { name, on, args, named } = call;
    if (!on) return [];
    const [first = named.get("key") ?? named.get("map"), second = named.get("value")] = args;
    const setting = (key: string | undefined, given: Value | undefined): CodeSetting[] => {
      const value = constantOf(given) ?? undefined;
      return key === undefined
        ? []
        : [{ call, key, value: value === undefined ? value : String(value), holder: holderOf(on, holders) }];
    };
    if (name === "master" || name === "setMaster") return setting("spark.master", first);
    if (!/^(?:config|set|setIfMissing|setAll)$/.test(name)) return [];
    if (second) return setting(textOf(first), second);
    // Each pair of a map is shown on its own line.
    return pairsOf(first).flatMap(([key, value]) =>
      setting(textOf(key), value).map((each) => ({
        ...each,
        call: { ...call, place: key.pieces?.[0]?.place ?? call.place },
      })),
    );
  });
}
