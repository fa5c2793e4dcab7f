/** One thing in both runs, or in only one. */
export interface Pair<Item> {
  before: Item | undefined;
  after: Item | undefined;
}

/** A description under which two things count as the same. Undefined when it says too little. */
type Likeness<Item> = (item: Item) => string | undefined;

/** Pairs by each likeness in turn, strictest first. Several that are alike pair up in their order. */
export function pairUp<Item>(
  before: readonly Item[],
  after: readonly Item[],
  likenesses: readonly Likeness<Item>[],
): Pair<Item>[] {
  const partners = new Map<Item, Item>();
  const free = new Set(after);
  for (const describe of likenesses) {
    const waiting = new Map<string | undefined, Item[]>();
    for (const item of [...free].reverse()) {
      const key = describe(item);
      if (!waiting.has(key)) waiting.set(key, []);
      waiting.get(key)?.push(item);
    }
    waiting.delete(undefined);
    for (const item of before) {
      const partner = partners.has(item) ? undefined : waiting.get(describe(item))?.pop();
      if (partner === undefined) continue;
      partners.set(item, partner);
      free.delete(partner);
    }
  }
  return [
    ...before.map((item) => ({ before: item, after: partners.get(item) })),
    ...[...free].map((item) => ({ before: undefined, after: item })),
  ];
}

/** What only the first run has, and what only the second has. */
export function unpaired<Item>(pairs: readonly Pair<Item>[]): [before: Item[], after: Item[]] {
  return [
    pairs.flatMap(({ before, after }) => (before !== undefined && after === undefined ? [before] : [])),
    pairs.flatMap(({ before, after }) => (before === undefined && after !== undefined ? [after] : [])),
  ];
}

/** What both runs have. */
export function inBoth<Item>(pairs: readonly Pair<Item>[]): [before: Item, after: Item][] {
  return pairs.flatMap(({ before, after }) => (before !== undefined && after !== undefined ? [[before, after]] : []));
}
