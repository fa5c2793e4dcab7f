import * as z from "zod/mini";
import { CATALOGUE, type SettingKey } from "../spark/catalogue.ts";
import { RUN_OUTCOMES, type Scan } from "./summary.ts";

/** The last millisecond that `Date` can show. */
const END_OF_TIME = 8.64e15;

const text = z.string();
const label = z.nullable(text);
const amount = z.number();
const positive = z.number().check(z.gt(0));
const time = z.number().check(z.gte(0), z.lte(END_OF_TIME));
const usage = z.object({ coreHours: amount, gibHours: amount });
const skipped = z.array(z.object({ source: text, reason: text }));

const run = z.object({
  source: text,
  id: label,
  attempt: label,
  name: label,
  user: label,
  queue: label,
  sparkVersion: label,
  work: label,
  workName: z.optional(label),
  scheduledJob: z.optional(z.nullable(z.object({ id: text, name: label }))),
  startMs: time,
  durationMs: time,
  outcome: z.enum(RUN_OUTCOMES),
  whole: z.boolean(),
  executors: amount,
  usage,
  worker: z.optional(
    z.object({
      cores: positive,
      memoryMiB: positive,
      wholeHour: z.object({ coreHours: positive, gibHours: positive }),
    }),
  ),
  input: z.object({ bytes: amount, records: amount }),
  totals: z.object({
    tasks: amount,
    failedTasks: amount,
    executorRunTimeMs: amount,
    gcTimeMs: amount,
    inputBytes: amount,
    outputBytes: amount,
    shuffleReadBytes: amount,
    shuffleWriteBytes: amount,
    diskSpillBytes: amount,
  }),
  stream: z.optional(
    z.object({ keepingUp: z.nullable(z.boolean()), batchMs: amount, latencyMs: amount, inputRowsPerSecond: amount }),
  ),
  settings: z.record(text, text),
  had: z.record(text, amount),
  needed: z.record(text, amount),
  causes: z.array(
    z.object({ rule: text, severity: z.enum(["warning", "error"]), title: text, fix: text, recoverable: usage }),
  ),
  changes: z.array(
    z.object({
      key: z.enum(Object.keys(CATALOGUE) as SettingKey[]),
      bound: z.enum(["atLeast", "atMost", "exactly"]),
      value: z.union([amount, z.boolean(), text]),
      reason: text,
      rule: text,
      vital: z.boolean(),
      inCode: z.boolean(),
      from: label,
    }),
  ),
  warnings: z.array(text),
});

/** Summaries come from another machine, and perhaps another release, so nothing in them is taken on trust. */
export const SCAN: z.ZodMiniType<Scan> = z.object({ runs: z.array(run), unreadable: skipped, ignored: skipped });
