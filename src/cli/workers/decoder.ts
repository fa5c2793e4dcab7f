import { once } from "node:events";
import { type MessagePort, parentPort } from "node:worker_threads";
import { MIB } from "../../base/format.ts";
import { ByteReader } from "../../eventlog/byte-reader.ts";
import type { Chunks } from "../../eventlog/bytes.ts";
import { recognise } from "../../eventlog/recognise.ts";
import type { FromDecoder, ToDecoder } from "../../host/decoder-thread.ts";

// The thread that decoder-thread.ts starts. It runs ahead of the reader by no more than its buffers.

const port = parentPort as MessagePort;
const inputs: Uint8Array[] = [];
const spares = Array.from({ length: 16 }, () => new ArrayBuffer(MIB));
port.on("message", (message: ToDecoder) =>
  "input" in message ? inputs.push(message.input) : spares.push(message.spare),
);

function send(message: FromDecoder): void {
  port.postMessage(message, typeof message === "string" ? [] : [message.buffer]);
}

async function take<Item>(queue: Item[]): Promise<Item> {
  while (queue.length === 0) await once(port, "message");
  return queue.shift() as Item;
}

async function* stored(): Chunks {
  send("more");
  for (let chunk = await take(inputs); chunk.length > 0; chunk = await take(inputs)) {
    send("more");
    yield chunk;
  }
}

const input = new ByteReader(stored());
const content = recognise(await input.peek());
if (content.kind !== "compressed") throw new Error("The decoder's thread was given no compressed stream.");
let output = new Uint8Array(await take(spares));
let length = 0;
for await (let chunk of (await content.codec.load())(input, send)) {
  while (length + chunk.length >= output.length) {
    const room = output.length - length;
    output.set(chunk.subarray(0, room), length);
    send(output);
    [chunk, output, length] = [chunk.subarray(room), new Uint8Array(await take(spares)), 0];
  }
  output.set(chunk, length);
  length += chunk.length;
}
send(output.subarray(0, length));
send("done");
