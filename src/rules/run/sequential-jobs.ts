import { counted } from "../../base/format.ts";
import { isStreaming } from "../../run/plan.ts";
import { byCause, costliest, defineRule, needsAllTasks } from "../diagnosis/run-rule.ts";

export const sequentialJobs = defineRule({
  id: "sequential-jobs",
  summary: "A loop submits small jobs one after another, each too narrow to fill the executors.",
  cannotCheck: needsAllTasks,
  supersededBy: ["too-few-tasks"],
  thresholds: { minJobs: 10 },
  check(facts, { minJobs }) {
    const hits = facts.run.stages
      .filter(
        (stage) => stage.attempt === 0 && !isStreaming(stage) && 2 * stage.plannedTasks <= facts.slotsDuring(stage),
      )
      .map((stage) => {
        const { tasks } = stage;
        let wallMs = 0;
        for (let row = 0; row < tasks.count; row++)
          wallMs += facts.spreadableShare(
            tasks.at(row, "launchTime"),
            tasks.at(row, "launchTime") + tasks.at(row, "durationMs"),
          );
        return { stage, wallMs };
      })
      // Only a stage that ran alone would gain from company.
      .filter(
        ({ stage }) => facts.shareOf(stage) >= 0.9 * (stage.tasks.sum("durationMs") / Math.max(1, stage.tasks.count)),
      );
    // A loop repeats one call, and one shape of plan.
    const callOf = ({ stage }: (typeof hits)[number]): string =>
      `${stage.query?.description ?? stage.name} ${stage.planNodes.map(({ name }) => name)}`;
    const diagnoses = byCause(hits, callOf, (group) => {
      const [{ stage }] = group;
      const jobs = new Set(group.map((hit) => hit.stage.query ?? hit.stage.job)).size;
      const slots = facts.slotsDuring(stage);
      const inferring = !stage.query && /^(?:load|parquet|orc|json|csv) at/.test(stage.name);
      const pool = `with ThreadPoolExecutor(${Math.min(16, Math.floor(slots / Math.max(1, stage.plannedTasks)))}) as pool: list(pool.map(run_one, items))`;
      return {
        title: "Small jobs, one at a time",
        message: `The same call ran ${counted(jobs, "job")} in turn, each with about ${counted(stage.plannedTasks, "task")} for ${counted(slots, "slot")}.`,
        fix: inferring
          ? "They only infer the schemas of files. Pass each reader its schema, or read through a catalog."
          : "If they do not depend on each other, submit them from a thread pool, or do them all in one job.",
        code: inferring ? "spark.read.schema(schema).load(path)" : pool,
        changes: [],
        basis: "modelled",
        evidence: { jobs, slots },
      };
    });
    return costliest(diagnoses.filter(({ evidence }) => Number(evidence.jobs) >= minJobs));
  },
});
