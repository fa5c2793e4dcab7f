import { loadRun } from "../../src/host/load-run.ts";
import { costOf, observedUsage } from "../../src/predict/price.ts";
import { Facts } from "../../src/run/facts.ts";
import { largestBy } from "../../src/run/numbers.ts";
import { lengthOf } from "../../src/run/spans.ts";
import { lossOf } from "../../src/tune/objective.ts";
import { progressOf } from "../../src/tune/progress.ts";
import { withTrial } from "../../src/tune/record.ts";
import { newStudy, type SearchSpace, type Study } from "../../src/tune/study.ts";
import type { Spark } from "../install.ts";
import { type Recorded, recordedRun } from "../recorded-runs.ts";
import type { TuningCase } from "./cases.ts";
import { FAILED, randomSearch, tpeSearch } from "./rivals.ts";

export const OUR_TRIALS = 6;
/** Runs that no search saw, by which the winners are judged. */
const FRESH_REPEATS = [100, 101];

type Settings = Record<string, string>;

export interface Contest {
  space: SearchSpace;
  trialsUsed: number;
  /** The goal's figure of each winner on fresh runs, as a multiple of the user's own settings'. */
  scores: { ours: number; random: number; tpe: number };
  /** How far apart the fresh runs of one configuration were, at most, as a share. */
  noise: number;
}

function runOf(
  spark: Spark,
  { workload, conf, worker }: TuningCase,
  settings: Settings,
  repeat: number,
): Promise<Recorded> {
  const master = `local-cluster[1,${worker.cores},${worker.memoryMiB}]`;
  return recordedRun(spark, { workload, master, conf: { ...conf, ...settings } }, repeat);
}

/** The product's own search, on recorded runs. Each seed starts from another real run of the user's settings. */
async function ourSearch(spark: Spark, each: TuningCase, seed: number): Promise<Study> {
  const nodes = [{ count: 1, usableCores: each.worker.cores, usableMemoryMiB: each.worker.memoryMiB }];
  let study = newStudy({ command: [each.workload], goal: each.goal, keep: [], prices: {}, mostTrials: OUR_TRIALS });
  for (let plan = progressOf(study).next; plan && plan.role !== "repeat"; plan = progressOf(study).next) {
    const { log, completed } = await runOf(spark, each, plan.settings, plan.role === "baseline" ? seed : 0);
    const ending = { run: await loadRun(log), failure: completed ? undefined : "The command failed." };
    study = withTrial(study, plan, ending, { cluster: { manager: "standalone", nodes } });
  }
  return study;
}

export async function contest(spark: Spark, each: TuningCase, seed: number): Promise<Contest> {
  const lossAt = async (settings: Settings, repeat: number): Promise<number> => {
    const { log, completed } = await runOf(spark, each, settings, repeat);
    const facts = new Facts(await loadRun(log));
    return completed
      ? lossOf(each.goal, { durationMs: lengthOf(facts.run.app), cost: costOf(observedUsage(facts)) })
      : FAILED;
  };
  const study = await ourSearch(spark, each, seed);
  const space = study.space as SearchSpace;
  const winnerOf = async (search: typeof randomSearch): Promise<Settings> => {
    const tried = [{ settings: {}, loss: await lossAt({}, seed) }];
    await search(space, seed, async ({ settings }) => {
      const loss = await lossAt(settings, 0);
      tried.push({ settings, loss });
      return loss;
    });
    return largestBy(tried, ({ loss }) => -loss)?.settings ?? {};
  };
  let noise = 0;
  const freshLoss = async (settings: Settings): Promise<number> => {
    const losses: number[] = [];
    for (const repeat of FRESH_REPEATS) losses.push(await lossAt(settings, repeat));
    noise = Math.max(noise, Math.expm1(Math.max(...losses) - Math.min(...losses)));
    return losses.reduce((sum, loss) => sum + loss) / losses.length;
  };
  const own = await freshLoss({});
  const scoreOf = async (settings: Settings): Promise<number> => Math.exp((await freshLoss(settings)) - own);
  const scores = {
    ours: await scoreOf(progressOf(study).leader ?? {}),
    random: await scoreOf(await winnerOf(randomSearch)),
    tpe: await scoreOf(await winnerOf(tpeSearch)),
  };
  return { space, trialsUsed: study.trials.length, scores, noise };
}
