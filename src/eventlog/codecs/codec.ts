import type { ByteReader } from "../byte-reader.ts";
import { type Chunks, NEWLINE } from "../bytes.ts";

/** "cut": the data ends too early. "damaged": some of it could not be decoded. */
export type StreamFlaw = "cut" | "damaged";

export type Decoder = (input: ByteReader, onFlaw: (flaw: StreamFlaw) => void) => Chunks;

/** Stands where bytes were lost, so that the halves of two events are never read as one. */
export const GAP = Uint8Array.of(NEWLINE);
