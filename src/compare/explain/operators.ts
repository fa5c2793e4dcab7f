import { groupedBy, type Some } from "../../base/collections.ts";
import { counted, formatBytes, formatList, formatRows, upperFirst } from "../../base/format.ts";
import type { DataFacts } from "../../profile/model.ts";
import { largestBy, sumOf } from "../../run/numbers.ts";
import type { Operator } from "../../run/operators.ts";
import { inBoth, type Pair, pairUp, unpaired } from "../pair-up.ts";
import { withoutNumbers } from "../stamps.ts";
import { type Both, both, differBy, type Entry, following, insteadOf, type Ledger, leftIn } from "./ledger.ts";

/** The steps that a plan or an RDD's lineage shows for certain to be there, or not. Each may take later ones along. */
const KINDS = new Set(["join", "aggregate", "window", "sort", "python", "shuffle"]);
/** By how many times the rows or the bytes of a step must differ to be a cause. A guess. */
const CHANGE = 1.5;
/** A step with less than this share of the time of the costliest one like it is not worth a word. */
const MENTIONED = 0.1;

/** The same step, in all the stages of a run. */
type Steps = Some<Entry>;

const METHODS: [pattern: RegExp, words: string][] = [
  [/Broadcast\w*HashJoin/, "a broadcast join"],
  [/SortMergeJoin/, "a sort-merge join"],
  [/Shuffled\w*HashJoin/, "a shuffled hash join"],
  [/NestedLoopJoin/, "a nested-loop join"],
  [/Cartesian/, "a Cartesian product"],
  [/SortAggregate/, "a sort aggregate"],
  [/HashAggregate/, "a hash aggregate"],
  [/BatchEvalPython/, "a row-by-row UDF"],
  [/ArrowEvalPython/, "an Arrow UDF"],
];

export function explainOperators(ledger: Ledger): void {
  const pairs = pairSteps(ledger);
  const paired = inBoth(pairs);
  const changed = paired.filter(([before, after]) => methodsOf(before) !== methodsOf(after));
  for (const same of groupedBy(changed, (steps) => both(steps, methodsOf).join())) explainMethod(ledger, same);
  for (const steps of paired) explainVolume(ledger, steps);
  const alone = unpaired(pairs);
  for (const kind of KINDS) explainAlone(ledger, alone, kind);
}

function pairSteps({ steps }: Ledger): Pair<Steps>[] {
  // The name of an RDD's Python functions says where they end, and not what they do.
  const isTelling = ({ kind, step }: Entry): boolean => KINDS.has(kind) && (kind !== "python" || !!step?.operator);
  const grouped = both(steps, (entries) => groupedBy(entries.filter(isTelling), ({ name }) => name));
  const dataOf = ([{ step }]: Steps): DataFacts => step?.data ?? {};
  const call = ([{ name }]: Steps): string => withoutNumbers(name.replace(/ at .*/, ""));
  const rowsOf = (group: Steps): number => dataOf(group).rowsIn ?? dataOf(group).rowsOut ?? 0;
  const repeated = new Set(
    grouped.flatMap((groups) => groupedBy(groups, call).flatMap(([, second]) => (second ? call(second) : []))),
  );
  return pairUp(...grouped, [
    (group) => `${group[0].name} ${rowsOf(group)}`,
    // Of several joins in a file whose lines have moved, only the rows tell which is which.
    (group) => `${call(group)} ${rowsOf(group)}`,
    ([{ name }]) => name,
    (group) => (repeated.has(call(group)) ? undefined : call(group)),
    (group) => `${call(group)} ${Math.round(Math.log10(1 + rowsOf(group)))}`,
    (group) => dataOf(group).keys && `${group[0].kind} ${dataOf(group).keys}`,
    // A log does not always tell the tables of a join, and its keys may have changed.
    ([{ kind, step }]) => ((kind === "join" || kind === "python") && step?.operator ? kind : undefined),
  ]);
}

/** "the join of sales with stores on id", from the profile's "Join sales with stores on id". */
function phraseOf([{ name, kind, step }]: Steps): string {
  if (kind === "python") return `the Python UDF ${name.replace(/^Python: /, "")}`;
  if (name === "Shuffle") return "a shuffle";
  if (kind === "join" && !step?.operator) return `the ${name}`;
  const [verb = "", next = "", ...rest] = name.split(" ");
  const hasTable = /^(?:Join|Shuffle)$/.test(verb) && !/^(?:|with|without|on|by|for|into)$/.test(next);
  return ["the", verb.toLowerCase(), hasTable && "of", next, ...rest].filter(Boolean).join(" ");
}

function methodsOf(steps: Steps): string {
  const names = new Set(steps.map(({ step }) => step?.data.operator ?? ""));
  return formatList(
    METHODS.filter(([pattern]) => [...names].some((name) => pattern.test(name))).map(([, words]) => words),
  );
}

/** Operators that changed in the same way share a sentence, which names the costliest. */
function explainMethod(ledger: Ledger, same: Some<Both<Steps>>): void {
  const steps = largestBy(same, (each) => leftIn(each.flat())) ?? same[0];
  const methods = both(steps, methodsOf);
  if (!methods[0] || !methods[1]) return;
  const others = same.length > 1 ? `, as ${same.length > 2 ? "are" : "is"} ${counted(same.length - 1, "other")}` : "";
  ledger.claim({
    cause: "operator",
    text: `${upperFirst(phraseOf(steps[1]))} is now ${insteadOf(methods, String)}${others}`,
    entries: both(steps, (_, side) =>
      withPreparation(
        ledger,
        same.flatMap((each) => each[side]),
      ),
    ),
    basis: "estimated",
  });
}

/** With the sorts and shuffles that bring an operator its rows. */
function withPreparation(ledger: Ledger, steps: readonly Entry[]): Entry[] {
  const operators = new Set<Operator | undefined>();
  const pending = steps.flatMap(({ step }) => step?.operator?.children ?? []);
  for (const operator of pending) {
    if (!/Sort$|Exchange/.test(operator.node.name)) continue;
    operators.add(operator);
    pending.push(...operator.children);
  }
  const stages = [...operators].flatMap((operator) => operator?.stages ?? []);
  return [...steps, ...ledger.entriesOf(stages).filter(({ step }) => operators.has(step?.operator))];
}

function explainVolume(ledger: Ledger, steps: Both<Steps>): void {
  const [[{ kind }]] = steps;
  if (kind !== "join" && kind !== "shuffle") return;
  const amounts = both(steps, (each) =>
    sumOf(each, ({ step }) => step?.data[kind === "join" ? "rowsOut" : "bytes"] ?? 0),
  );
  if (Math.min(...amounts) === 0 || !differBy(CHANGE, amounts)) return;
  // A step's share is estimated from these very amounts, so the measured time of its stages must bear the change out.
  const [beforeMs, afterMs] = both(steps, (each) => leftIn(ledger.entriesOf(each.flatMap(({ stage }) => stage ?? []))));
  if (Math.sign(afterMs - beforeMs) !== Math.sign(following(amounts))) return;
  const change =
    kind === "join" ? `produces ${insteadOf(amounts, formatRows)}` : `writes ${insteadOf(amounts, formatBytes)}`;
  ledger.claim({
    cause: "operator",
    text: `${upperFirst(phraseOf(steps[1]))} ${change}`,
    entries: steps,
    basis: "estimated",
    mostMs: afterMs - beforeMs,
  });
}

/** The steps of a kind that only one run has. Where both have some, the new are set against the old. */
function explainAlone(ledger: Ledger, alone: Both<Steps[]>, kind: string): void {
  const ofKind = both(alone, (groups) => groups.filter((steps) => steps[0].kind === kind && leftIn(steps) > 0));
  const entries = both(ofKind, (groups, side) => {
    const shuffleNames = new Set(groups.map(([{ name }]) => `Shuffle for ${name}`));
    const shuffles = alone[side].filter(([{ name }]) => shuffleNames.has(name));
    const own = [...groups, ...shuffles].flat();
    return kind === "shuffle" ? own : withPreparation(ledger, own);
  });
  const [gone, added] = both(ofKind, (groups, side) => {
    const costliest = largestBy(groups, leftIn);
    if (!costliest || !ledger.isNotable(leftIn(entries[side]))) return undefined;
    const others = groups.filter((steps) => steps !== costliest && leftIn(steps) >= MENTIONED * leftIn(costliest));
    const hasShuffle =
      kind !== "shuffle" && entries[side].some((entry) => entry.kind === "shuffle" && entry.leftMs > 0);
    const more = others.length > 0 ? ` and ${counted(others.length, "other")}` : hasShuffle ? " and its shuffle" : "";
    return { subject: `${phraseOf(costliest)}${more}`, verb: more ? "are" : "is" };
  });
  const main = added ?? gone;
  if (!main) return;
  const state = gone && added ? `new, in place of ${gone.subject}` : added ? "new" : "gone";
  ledger.claim({
    cause: "operator",
    text: `${upperFirst(main.subject)} ${main.verb} ${state}`,
    entries,
    basis: "estimated",
  });
}
