import { packData } from "./packing.ts";

/** With the script and the styles, a page stays below 5 MB. */
export const MOST_DATA_BYTES = 3_900_000;
/** By then each list is down to one item, and nothing more can go. */
const LAST_STEP = 18;

/** The fullest page that is small enough. Each step should halve what the page keeps. */
export function fullestWithin<Data>(mostBytes: number, pageAt: (step: number) => Data): Data {
  for (let step = 0; ; step++) {
    const page = pageAt(step);
    if (step === LAST_STEP || new TextEncoder().encode(packData(page)).length <= mostBytes) return page;
  }
}
