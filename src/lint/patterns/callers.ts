import type { Call, Caller, Loop, Spot } from "../flow/model.ts";

/** From the outermost function to the call itself. */
export function spotsTo(call: Call): Spot[] {
  const spots: Spot[] = [call];
  for (let caller: Caller | undefined = call.via; caller; caller = caller.via) spots.push(caller);
  return spots.reverse();
}

/** Where `later` is reached, in the innermost function that `earlier` is reached from too. */
export function partingSpots(earlier: Call, later: Call): [earlier: Spot, later: Spot] {
  const first = spotsTo(earlier);
  const second = spotsTo(later);
  const depth = second.findIndex((spot, index) => spot !== first[index]);
  return [first[depth] ?? earlier, second[depth] ?? later];
}

/** Where a loop reaches a call. A helper in another file is not at fault for its caller's loop. */
export function spotInLoop(call: Call, loop: Loop): Spot {
  const spots = spotsTo(call);
  const spot = spots[loop.via ? spots.indexOf(loop.via) + 1 : 0] ?? call;
  return spot.place.cell.file === call.place.cell.file ? call : spot;
}
