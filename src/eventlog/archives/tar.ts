import { createTarDecoder } from "modern-tar";
import { type Chunks, copyOf } from "../bytes.ts";
import type { StreamFlaw } from "../codecs/codec.ts";
import { MOST_FILES, tooManyFiles } from "../limits.ts";
import type { LogFile, Runtime } from "../source.ts";

/** A tar file has no index and is mostly compressed as a whole, so each member is spooled. */
export async function tarMembers(
  name: string,
  chunks: Chunks,
  platform: Runtime,
  onFlaw: (flaw: StreamFlaw) => void,
): Promise<LogFile[]> {
  const members: LogFile[] = [];
  const { readable, writable } = createTarDecoder();
  let inputError: unknown;
  const feeding = feed(chunks, writable.getWriter()).catch((error: unknown) => {
    inputError = error;
  });
  for await (const { header, body } of untilFailure(readable, onFlaw)) {
    if (header.type !== "file") {
      await body.cancel();
      continue;
    }
    const member = await platform.spool(`${name}/${header.name}`, untilFailure(body, onFlaw));
    if (member.size < header.size) onFlaw("cut");
    if (members.push(member) > MOST_FILES) throw tooManyFiles(name);
  }
  await feeding;
  if (inputError) throw inputError;
  return members;
}

/** Throws what reading `chunks` throws. The decoder's own failures show on its readable side. */
async function feed(chunks: Chunks, writer: WritableStreamDefaultWriter<Uint8Array>): Promise<void> {
  const succeeds = (step: Promise<void>): Promise<boolean> =>
    step.then(
      () => true,
      () => false,
    );
  try {
    for await (const chunk of chunks) if (!(await succeeds(writer.write(copyOf(chunk))))) return;
  } finally {
    await succeeds(writer.close());
  }
}

async function* untilFailure<Item>(
  stream: AsyncIterable<Item>,
  onFlaw: (flaw: StreamFlaw) => void,
): AsyncIterable<Item> {
  try {
    yield* stream;
  } catch {
    onFlaw("damaged");
  }
}
