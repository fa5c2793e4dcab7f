import { CATALOGUE } from "../spark/catalogue.ts";
import type { StandIns } from "./redact-names.ts";
import type { TextRedactor } from "./redact-text.ts";
import { MASK } from "./secrets.ts";

const QUANTITY = /^\s*(?:true|false|[-+]?\d{1,12}(?:\.\d+)?\s?[a-z]{0,3}|)\s*$/i;
const CLASSES = /^(?:(?:org|com|io|ai|java)(?:\.[a-z_]\w*)+\.[A-Z][\w$]*,?\s*)+$/;
/** Settings that choose among a few fixed words. */
const CHOICE_KEY =
  /(?:codec|mode|policy|manager|implementation|format|version|nodetype(?:id)?|node_type|instancetype|provider|engine|level|timezone|strategy|scalingtype)$/i;
const CHOICE = /^[\w.+-]{1,40}$/;
const OWN_KEY = /^spark\.app\.(?:id|name)$|JavaOptions$/;
const NAMES_SOMEONE = /(?:user|owner|org|account|project)(?:[._]?(?:name|id))?$/i;
const ACCOUNT_IN_KEY = /(?<=\.bucket\.)[^.]+|[^.]+(?:\.[^.]+\.core\.windows|\.azuredatalakestore)\.net/;

/** One setting as it may be shared. Platforms put anything into settings, so a value stays only if it is of a harmless kind. */
export function redactSetting(key: string, value: string, text: TextRedactor, standIns: StandIns): [string, string] {
  const known = Object.hasOwn(CATALOGUE, key);
  const shownKey = known ? key : text.declared(key.replace(ACCOUNT_IN_KEY, (name) => standIns.for("host", name)));
  if (value === MASK || (QUANTITY.test(value) && !NAMES_SOMEONE.test(key))) return [shownKey, value];
  if (known || OWN_KEY.test(key)) {
    const withoutProperties = value.replace(/(?<=-D[^\s=]{1,200}=)(?:"[^"]*"|'[^']*'|\S+)/g, (property) =>
      QUANTITY.test(property) || property === MASK ? property : standIns.for("value", property),
    );
    return [shownKey, text.prose(withoutProperties)];
  }
  if (CLASSES.test(value)) return [shownKey, text.declared(value)];
  if (CHOICE_KEY.test(key) && CHOICE.test(value)) return [shownKey, text.places(value)];
  const placed = text.places(value);
  return [
    shownKey,
    /^(?:[\w+.:-]*\/*(?:user|host|path)_\d+[\w.]*)$/.test(placed) ? placed : standIns.for("value", value),
  ];
}
