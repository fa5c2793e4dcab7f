import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { type Candidate, identityOf, type SearchSpace } from "../../src/tune/study.ts";
import { installFromPypi, installPython } from "../install.ts";

export const RIVAL_TRIALS = 20;
/** Worse than any run. */
export const FAILED = 100;
const MOST_SUGGESTIONS = 400;

/** Runs a configuration, and gives its loss. */
type Try = (candidate: Candidate) => Promise<number>;

/** Without replacement, so that no trial is wasted. */
export async function randomSearch({ candidates }: SearchSpace, seed: number, tryOut: Try): Promise<void> {
  const lot = (candidate: Candidate): string =>
    createHash("sha256")
      .update(`${seed}${identityOf(candidate)}`)
      .digest("hex");
  const shuffled = candidates.toSorted((a, b) => lot(a).localeCompare(lot(b)));
  for (const candidate of shuffled.slice(0, RIVAL_TRIALS)) await tryOut(candidate);
}

/** A point that the cluster would not grant is told as a failure, and costs no trial. */
export async function tpeSearch({ dimensions, candidates }: SearchSpace, seed: number, tryOut: Try): Promise<void> {
  const script = fileURLToPath(new URL("tpe.py", import.meta.url));
  const env = { PYTHONPATH: await installFromPypi("optuna", "5.0.0") };
  const args = [script, ...[seed, ...dimensions.map(({ values }) => values.length)].map(String)];
  const optuna = spawn(await installPython(), args, { env, stdio: ["pipe", "pipe", "inherit"] });
  let [trials, suggestions] = [0, 0];
  try {
    for await (const line of createInterface(optuna.stdout)) {
      const candidate = candidates.find(({ at }) => String(at) === String(JSON.parse(line)));
      const loss = candidate ? await tryOut(candidate) : FAILED;
      if ((candidate && ++trials === RIVAL_TRIALS) || ++suggestions === MOST_SUGGESTIONS) return;
      optuna.stdin.write(`${loss}\n`);
    }
    throw new Error("Optuna ended early.");
  } finally {
    optuna.kill();
  }
}
