import { startsWith } from "../bytes.ts";
import { type Decoder, GAP } from "./codec.ts";

/** Spark writes blocks of 32 KiB by default; lz4-java allows 32 MiB. */
export const LARGEST_BLOCK = 64 * 1024 * 1024;

/** A stream of blocks that are each compressed on their own, as Spark's lz4, snappy and lzf are. */
interface BlockFormat {
  /** What every block starts with, if anything does. Reading resumes there after damage. */
  marker?: Uint8Array;
  /** How many bytes `blockLength` needs. */
  headerLength: number;
  /** The length of the block that `ahead` starts with, header included. */
  blockLength(ahead: Uint8Array): number;
  /** Undefined for a damaged block. */
  decode(block: Uint8Array): Uint8Array | undefined;
}

export function blockDecoder({ marker, headerLength, blockLength, decode }: BlockFormat): Decoder {
  return async function* (input, onFlaw) {
    for (let ahead = await input.peek(headerLength); ahead.length > 0; ahead = await input.peek(headerLength)) {
      if (ahead.length < headerLength) return onFlaw("cut");
      const length = marker && !startsWith(ahead, marker) ? 0 : blockLength(ahead);
      const plausible = length >= headerLength && length <= LARGEST_BLOCK;
      if (plausible) ahead = await input.peek(length);
      const cut = plausible && ahead.length < length;
      const decoded = plausible && !cut ? decode(ahead.subarray(0, length)) : undefined;
      if (decoded) {
        input.skip(length);
        yield decoded;
        continue;
      }
      if (marker) {
        input.skip(1);
        await input.seek(marker);
      } else if (plausible && !cut) input.skip(length);
      else return onFlaw(cut ? "cut" : "damaged");
      onFlaw(cut && (await input.peek()).length === 0 ? "cut" : "damaged");
      yield GAP;
    }
  };
}

/** Repeats earlier output, which may overlap what is being written. False when it reaches out of bounds. */
export function copyMatch(output: Uint8Array, at: number, distance: number, length: number): boolean {
  if (distance === 0 || distance > at || at + length > output.length) return false;
  if (distance >= length && length > 32) output.copyWithin(at, at - distance, at - distance + length);
  else for (let to = at; to < at + length; to++) output[to] = output[to - distance] as number;
  return true;
}

/** Copies bytes that were stored as they are. False when it reaches out of bounds. */
export function copyLiteral(input: Uint8Array, from: number, output: Uint8Array, at: number, length: number): boolean {
  if (from + length > input.length || at + length > output.length) return false;
  for (let index = 0; index < length; index++) output[at + index] = input[from + index] as number;
  return true;
}
