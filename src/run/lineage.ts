import { remembering } from "../base/remember.ts";
import type { Rdd, Run, Stage } from "./model.ts";

// How the RDDs of a stage hang together.

const rddsById = remembering(({ rdds }: Stage): Map<number, Rdd> => new Map(rdds.map((rdd) => [rdd.id, rdd])));

/** The parents that the same stage computes. Those behind a shuffle belong to another. */
export function parentsIn(stage: Stage, rdd: Rdd): Rdd[] {
  return rdd.parentIds.flatMap((id) => rddsById(stage).get(id) ?? []);
}

/** `start` and the RDDs of the stage that lead to it, in the order of their making. It looks no further than `stops`. */
export function lineageOf(stage: Stage, start: Rdd, stops: readonly Rdd[] = []): Rdd[] {
  const found = new Set([start]);
  for (const rdd of found) if (!stops.includes(rdd)) for (const parent of parentsIn(stage, rdd)) found.add(parent);
  return [...found].sort((a, b) => a.id - b.id);
}

/** The RDD of the call that made a stage shuffle. PySpark names the writing side after it, and the JVM the reading side. */
export function shufflingRddOf(run: Run, writer: Stage): Rdd | undefined {
  const [output] = writer.rdds;
  return output?.name === "PairwiseRDD" ? output : shuffleReaders(run).get(writer);
}

const shuffleReaders = remembering(({ stages }: Run): Map<Stage, Rdd> => {
  const readers = new Map<Stage, Rdd>();
  const served = new Set<string>();
  for (const stage of stages) {
    for (const writer of stage.parents.toSorted((a, b) => a.id - b.id)) {
      if (readers.has(writer)) continue;
      const candidates = stage.rdds
        .filter(({ parentIds }) => parentIds.includes(writer.rdds[0]?.id ?? -1))
        .sort((a, b) => a.id - b.id);
      // One RDD may be shuffled for several calls. Each stage that writes it serves the earliest that is not served yet.
      const reader = candidates.find((rdd) => !served.has(`${writer.rdds[0]?.id} ${rdd.id}`)) ?? candidates[0];
      if (!reader) continue;
      readers.set(writer, reader);
      served.add(`${writer.rdds[0]?.id} ${reader.id}`);
    }
  }
  return readers;
});

/** Where each RDD's partitions begin among a stage's tasks. A union puts its parents' partitions one after another. */
export const firstTasksOf = remembering((stage: Stage): Map<Rdd, number> => {
  const [last] = stage.rdds;
  const firsts = new Map<Rdd, number>(last && last.partitions === stage.plannedTasks ? [[last, 0]] : []);
  for (const [rdd, first] of firsts) {
    let next = first;
    for (const parent of parentsIn(stage, rdd)) {
      const isInUnion = rdd.name === "UnionRDD";
      if ((isInUnion || parent.partitions === rdd.partitions) && !firsts.has(parent)) firsts.set(parent, next);
      if (isInUnion) next += parent.partitions;
    }
  }
  return firsts;
});
