import { formatCount, formatPercent } from "../../base/format.ts";
import { ratio } from "../../run/numbers.ts";
import { both, differBy, following, insteadOf, type Ledger } from "./ledger.ts";

/** Short of this, the collector's time only follows the work. Guesses. */
const GC_CHANGE = { factor: 1.5, share: 0.05 };

export function explainGc(ledger: Ledger): void {
  const shares = both(ledger.facts, ({ run: { tasks } }) => ratio(tasks.sum("gcMs"), tasks.sum("runMs")));
  if (!differBy(GC_CHANGE.factor, shares) || Math.abs(shares[1] - shares[0]) < GC_CHANGE.share) return;
  ledger.claim({
    cause: "gc",
    text: `Garbage collection takes ${formatPercent(shares[1])} of the task time instead of ${formatPercent(shares[0])}`,
    entries: both(ledger.steps, (steps) => steps.filter(({ kind }) => kind === "gc")),
    mostMs: following(shares),
  });
}

/** Slots that no task used explain nothing. */
export function explainSlots(ledger: Ledger): void {
  const slots = both(ledger.facts, ({ allocation }) => allocation.count * allocation.slots);
  const [before, after] = slots;
  if (before === after || Math.min(before, after) === 0) return;
  ledger.claim({
    cause: "slots",
    text: `The number of task slots is ${insteadOf(slots, formatCount)}`,
    entries: ledger.steps,
    basis: "estimated",
    mostMs: after > before ? -ledger.facts[1].stretchWith(before) : ledger.facts[0].stretchWith(after),
  });
}
