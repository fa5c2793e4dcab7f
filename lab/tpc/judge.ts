import { isOperatorKind } from "./kinds.ts";
import type { Profiled, ProfileItem } from "./profile.ts";
import type { QueryTruth, Truth } from "./reduce.ts";

/** About two seconds in operators. With fewer, the profiler's own order is mostly noise. */
export const ENOUGH_SAMPLES = 200;
const TOLERANCE = 0.01;

/** All the operators of one kind in one stage. */
export interface SampledOperator {
  kind: string;
  stage: number;
  samples: number;
}

export interface Verdict {
  truth: QueryTruth;
  /** Odd queries may be studied to calibrate the profile. Even ones are held out. */
  half: "calibration" | "held-out";
  addsUp: boolean;
  missingTables: string[];
  /** The profile's operators and the profiler's, largest first. */
  ours: ProfileItem[];
  sampled: SampledOperator[];
  hasEnoughSamples: boolean;
  /** Where the profiler ranks our first operator, from 1. Infinite if it never saw it. */
  rank: number;
  /** The same for the scan of the longest stage that has one. */
  baselineRank: number;
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Allows for each part being rounded to a millisecond. */
function addsUpTo(parts: readonly ProfileItem[], wholeMs: number): boolean {
  const error = Math.abs(sum(parts.map(({ wallMs }) => wallMs)) - wholeMs);
  return error <= Math.max(TOLERANCE * wholeMs, parts.length / 2);
}

function sampledOperators({ stages }: QueryTruth): SampledOperator[] {
  return stages
    .flatMap(({ id, samples }) => Object.entries(samples).map(([kind, count]) => ({ kind, stage: id, samples: count })))
    .filter(({ kind }) => isOperatorKind(kind))
    .sort((a, b) => b.samples - a.samples);
}

/** An operator in several stages, such as an exchange, takes the best rank of them. */
function rankOf(sampled: readonly SampledOperator[], operator?: Pick<ProfileItem, "kind" | "stages">): number {
  const index = sampled.findIndex(
    ({ kind, stage }) => kind === operator?.kind && operator.stages.some(({ id }) => id === stage),
  );
  return index < 0 ? Number.POSITIVE_INFINITY : index + 1;
}

function baselineOf({ stages }: QueryTruth): Pick<ProfileItem, "kind" | "stages"> {
  const scanning = stages.filter(({ tables }) => tables.length > 0).sort((a, b) => b.taskMs - a.taskMs);
  return { kind: "scan", stages: scanning.slice(0, 1) };
}

function judgeQuery(truth: QueryTruth, { profile, durationMs }: Profiled): Verdict {
  const query = profile.find(({ kind, name }) => kind === "query" && name === truth.name);
  const children = query?.children ?? [];
  // A name may have its catalog and database in front.
  const named = children.filter(({ kind }) => kind === "scan").map(({ table }) => table?.split(".").at(-1));
  const ours = children.filter(({ kind }) => isOperatorKind(kind));
  const sampled = sampledOperators(truth);
  return {
    truth,
    half: /[13579]$/.test(truth.name) ? "calibration" : "held-out",
    addsUp: query !== undefined && addsUpTo(profile, durationMs) && addsUpTo(children, query.wallMs),
    missingTables: truth.tables.filter((table) => !named.includes(table)),
    ours,
    sampled,
    hasEnoughSamples: sum(sampled.map(({ samples }) => samples)) >= ENOUGH_SAMPLES,
    rank: rankOf(sampled, ours[0]),
    baselineRank: rankOf(sampled, baselineOf(truth)),
  };
}

/** Sets an application's profile against what Spark and the profiler say of each of its queries. */
export const judge = (truth: Truth, profiled: Profiled): Verdict[] =>
  truth.queries.map((query) => judgeQuery(query, profiled));

export const agrees = ({ rank }: Verdict): boolean => rank <= 2;
