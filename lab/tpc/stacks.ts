import { createReadStream } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { installJava } from "../install.ts";
import { run } from "../process.ts";
import { filesIn } from "./application.ts";

export interface Frame {
  className: string;
  method: string;
  line: number;
  classId: string;
}

export interface Sample {
  time: number;
  isNative: boolean;
  /** How many ticks of the profiler it stands for. */
  weight: number;
  /** Innermost first. */
  frames: Frame[];
}

export interface Recording {
  /** Those of the task threads, in order of time. */
  samples: Sample[];
  /** The times at which the profiler tried to take a sample. */
  ticks: number[];
}

const READER = fileURLToPath(new URL("ReadSamples.java", import.meta.url));

function parseFrame(text: string): Frame {
  const [className = "", method = "", line, classId = ""] = text.split(" ");
  // Janino, which compiles the generated code, adds a "$" to the name of a private method.
  return { className, method: method.replace(/\$$/, ""), line: Number(line), classId };
}

export async function readRecording(folder: string): Promise<Recording> {
  const { recording, stacks } = filesIn(folder);
  const java = join(await installJava(), "bin", "java");
  await run(java, [READER, recording, stacks], { logFile: join(folder, "read-samples.log") });
  const frames = new Map<string, Frame>();
  const sharedFrame = (text: string): Frame => {
    const frame = frames.get(text) ?? parseFrame(text);
    frames.set(text, frame);
    return frame;
  };
  const samples: Sample[] = [];
  const ticks: number[] = [];
  for await (const line of createInterface({ input: createReadStream(stacks) })) {
    const [epochMs, type, weight, ...stack] = line.split("\t");
    const time = Number(epochMs);
    if (type === "tick") ticks.push(time);
    else samples.push({ time, isNative: type === "native", weight: Number(weight), frames: stack.map(sharedFrame) });
  }
  return { samples, ticks };
}
