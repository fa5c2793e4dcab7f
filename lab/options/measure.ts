import { isDeepStrictEqual } from "node:util";
import { loadRun } from "../../src/host/load-run.ts";
import { analyze, predict } from "../../src/index.ts";
import type { Range } from "../../src/predict/predictor.ts";
import { costOf, observedUsage } from "../../src/predict/price.ts";
import { Facts } from "../../src/run/facts.ts";
import { lengthOf } from "../../src/run/spans.ts";
import type { Spark } from "../install.ts";
import { APPLICATIONS, type Application, STARTS, type Start } from "./cases.ts";
import { hasSameResult, keptLog, runTrial, type Trial } from "./trial.ts";

export const CHOSEN = ["recommended", "cheaper"] as const;
export type Chosen = (typeof CHOSEN)[number];

export interface Figures {
  durationMs: number;
  cpuMs: number;
  /** Core-hours, with 7.5 GiB counted as one core, of the executors and the driver. */
  cost: number;
}

/** A run that was predicted from the start's log. */
export interface Tried extends Figures {
  settings: Record<string, string>;
  predicted: Range;
  completed: boolean;
  sameResult: boolean;
}

export interface MeasuredStart {
  application: string;
  heldOut: boolean;
  start: Start;
  base: Figures;
  /** Absent where the option is the start itself, or does not exist. */
  recommended?: Tried;
  cheaper?: Tried;
  /** One start of each application is also run on twice the input, and another one a second time. */
  doubled?: Tried;
  again?: Figures;
  /** Where the recommended option's run looked worse than its start: the wall times of further pairs of the two. */
  retested?: { startMs: number[]; recommendedMs: number[] };
}

/** One slow run may be the machine's doing, so an option that took this many times its start's time is tested again. */
const SUSPECT = 1.1;
const RETESTS = 2;

async function figuresOf({ log, cpuMs }: Trial): Promise<Figures> {
  const facts = new Facts(await loadRun(log));
  return { durationMs: lengthOf(facts.run.app), cpuMs, cost: costOf(observedUsage(facts)) };
}

async function optionsToRun(log: string): Promise<(Pick<Tried, "settings" | "predicted"> & { name: Chosen })[]> {
  return (await analyze(log)).options.flatMap(({ name, settings, durationMs }) =>
    name !== "faster" && Object.keys(settings).length > 0 ? { name, settings, predicted: durationMs } : [],
  );
}

async function predictDoubled(log: string): Promise<Range> {
  return (await predict(log, { inputScale: 2 })).durationMs;
}

/** The same runs, with the present model's predictions. They stand only while the search gives the settings that ran. */
export async function predictedAgain(measured: MeasuredStart): Promise<MeasuredStart> {
  const { application, start, doubled } = measured;
  const log = keptLog(application, `${start}-start`);
  const options = await optionsToRun(log);
  const result = { ...measured, doubled: doubled && { ...doubled, predicted: await predictDoubled(log) } };
  for (const name of CHOSEN) {
    const ran = measured[name];
    const given = options.find((option) => option.name === name);
    if (!isDeepStrictEqual(given?.settings, ran?.settings))
      throw new Error(`The ${name} option of ${application}, ${start}, has changed. Run without --reuse.`);
    if (ran && given) result[name] = { ...ran, predicted: given.predicted };
  }
  return result;
}

/** Each start is followed at once by what is predicted from it, so that both meet the machine at the same pace. */
export async function measureApplication(spark: Spark, application: Application): Promise<MeasuredStart[]> {
  const starts = Object.keys(STARTS) as Start[];
  const turn = APPLICATIONS.indexOf(application);
  const all: MeasuredStart[] = [];
  for (const [index, start] of starts.entries()) {
    const run = (label: string, settings: Record<string, string> = {}, scale = 1): Promise<Trial> =>
      runTrial(spark, application, `${start}-${label}`, { ...STARTS[start], ...settings }, scale);
    const base = await run("start");
    if (!base.completed) throw new Error(`${application.name} failed from the ${start} start.`);
    const tried = async (
      label: string,
      settings: Record<string, string>,
      predicted: Range,
      scale = 1,
    ): Promise<Tried> => {
      const trial = await run(label, settings, scale);
      const sameResult = scale !== 1 || hasSameResult(base, trial);
      return { ...(await figuresOf(trial)), settings, predicted, completed: trial.completed, sameResult };
    };
    const measured: MeasuredStart = {
      application: application.name,
      heldOut: application.heldOut === true,
      start,
      base: await figuresOf(base),
    };
    for (const { name, settings, predicted } of await optionsToRun(base.log))
      measured[name] = await tried(name, settings, predicted);
    if (measured.recommended && measured.recommended.durationMs > SUSPECT * measured.base.durationMs) {
      const { settings } = measured.recommended;
      measured.retested = { startMs: [], recommendedMs: [] };
      for (let round = 1; round <= RETESTS; round++) {
        measured.retested.recommendedMs.push((await figuresOf(await run(`recommended-${round}`, settings))).durationMs);
        measured.retested.startMs.push((await figuresOf(await run(`start-${round}`))).durationMs);
      }
    }
    if (index === turn % starts.length)
      measured.doubled = await tried("doubled", {}, await predictDoubled(base.log), 2);
    if (index === (turn + 1) % starts.length) measured.again = await figuresOf(await run("again"));
    all.push(measured);
  }
  return all;
}
