import type { GeneratedClass } from "./generated-code.ts";
import type { Frame, Sample } from "./stacks.ts";

const WHOLE_STAGE_CLASS = /GeneratedClass\$(GeneratedIterator\w*)$/;

interface SampledClass {
  name: string;
  firstSampledAt: number;
  frames: Set<Frame>;
}

function sampledClasses(samples: readonly Sample[]): Map<string, SampledClass> {
  const classes = new Map<string, SampledClass>();
  for (const { time, frames } of samples) {
    for (const frame of frames) {
      const name = WHOLE_STAGE_CLASS.exec(frame.className)?.[1];
      if (!name) continue;
      const sampled = classes.get(frame.classId) ?? { name, firstSampledAt: time, frames: new Set() };
      sampled.frames.add(frame);
      classes.set(frame.classId, sampled);
    }
  }
  return classes;
}

/** Constructors and the compiler's own accessors have names that are not in the source. */
const isInSource = ({ method, line }: Frame): boolean => line > 0 && /^\w+$/.test(method);

/**
 * The source of each sampled whole-stage class, by class id: the last one of its name that was compiled before its
 * first sample, and has the sampled methods at the sampled lines.
 */
export function matchSources(
  samples: readonly Sample[],
  sources: readonly GeneratedClass[],
): Map<string, GeneratedClass> {
  const matches = new Map<string, GeneratedClass>();
  for (const [id, sampled] of sampledClasses(samples)) {
    const frames = [...sampled.frames].filter(isInSource);
    const source = sources.findLast(
      ({ name, compiledAt, lines }) =>
        name === sampled.name &&
        compiledAt <= sampled.firstSampledAt &&
        frames.every(({ method, line }) => lines[line - 1]?.method === method),
    );
    if (source) matches.set(id, source);
  }
  return matches;
}
