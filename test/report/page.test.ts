import fc from "fast-check";
import { expect, test } from "vitest";
import { analyzeRun } from "../../src/advice/analysis.ts";
import { loadRun } from "../../src/host/load-run.ts";
import { packData, unpack } from "../../src/report/page/packing.ts";
import { runPage } from "../../src/report/page/run-page.ts";
import { Mark } from "../../src/report/page/task-marks.ts";
import { EXAMPLE } from "../support/logs.ts";
import { GIB, log, MIB, node, scan, times } from "../support/synthetic-log.ts";

const pageOf = async (target, mostBytes) =>
  runPage(analyzeRun(await loadRun(target.end?.().bytes ?? target)), mostBytes);
const sum = (values) => values.reduce((total, value) => total + value, 0);

test("packed data comes back the same, and cannot end a script", () => {
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.constant("</script><!--"));
  const rows = fc.array(fc.record({ a: text, b: fc.option(fc.integer()), c: fc.jsonValue({ maxDepth: 2 }) }), {
    maxLength: 30,
    size: "max",
  });
  fc.assert(
    fc.property(fc.array(fc.record({ rows }), { maxLength: 10 }), (data) => {
      expect(packData(data)).not.toContain("<");
      expect(unpack(packData(data))).toEqual(JSON.parse(JSON.stringify(data)));
    }),
  );
});

test("tells skew from a slow task and from warming up", async () => {
  const usual = { ms: 1000, input: MIB };
  const tasks = [
    ...times(4, { ...usual, ms: 4000 }),
    ...times(20, usual),
    { ms: 9000, input: 50 * MIB },
    { ...usual, ms: 8000 },
  ];
  const [stage] = (await pageOf(log().stage(tasks))).stages;
  expect(stage.marks.map(([mark]) => mark)).toEqual([
    ...times(4, Mark.warmingUp),
    ...times(20, Mark.ordinary),
    Mark.skewed,
    Mark.slow,
  ]);
  expect(stage).toMatchObject({ outliers: 2, shortestOutlierMs: 8000, durationsMs: [1000, 1000, 1000, 1000, 9000] });
  expect(sum(stage.histogram)).toBe(26);
});

test("a straggler among the only wave is an outlier", async () => {
  const [stage] = (await pageOf(log().stage([...times(3, { ms: 1000 }), { ms: 9000 }]))).stages;
  expect(stage.outliers).toBe(1);
});

test.each([40, 8000])("with %i tasks the cores drawn add up to the core time", async (count) => {
  const { cores, coreTime } = await pageOf(log().stage(times(count, (index) => ({ ms: 100 + (index % 13) * 37 }))));
  const area = (place) => sum(cores.slice(1).map(([time], step) => (time - cores[step][0]) * cores[step][place]));
  expect(area(1) / coreTime.heldMs).toBeCloseTo(1, 2);
  expect(area(2) / coreTime.usedMs).toBeCloseTo(1, 2);
});

test("too many tasks become shades, and the outlier is still drawn", async () => {
  const page = await pageOf(log().stage([...times(8000, { ms: 100, executor: "1" }), { ms: 9000, executor: "1" }]));
  const [busy, idle] = page.load.rows.map(({ tenths }) => tenths.slice(10, 250));
  expect([new Set(busy), new Set(idle)]).toEqual([new Set([10]), new Set([0])]);
  expect(page.marks.map(([mark, , partition]) => [mark, partition])).toEqual([[Mark.slow, 8000]]);
  expect(page.stages[0].marks.length).toBeLessThan(1000);
  expect(page.stages[0].marks[0]).toEqual(page.marks[0]);
});

test("a page keeps to its size, says what it left out, and keeps the finding's stage", async () => {
  const target = log();
  for (const index of times(3000, (each) => each))
    target.stage(times(3, { ms: 10 }), { description: `${index} ${"x".repeat(300)}` });
  const page = await pageOf(target.stage([{ ms: 600_000, input: 900 * MIB }, ...times(9, { input: MIB })]), 250_000);
  expect(Buffer.byteLength(packData(page))).toBeLessThanOrEqual(250_000);
  expect(page.counts.stages).toBe(3001);
  expect(page.stages.length).toBeLessThan(3001);
  expect(page.findings[0].stages[0].id).toBe(3000);
  expect(page.stages.at(-1).detail).not.toBeNull();
});

test("a plan's operators have the times that the profile gives them", async () => {
  const { queries, profile } = await pageOf(EXAMPLE);
  const [{ name, nodes }] = queries;
  const query = profile.find(({ sqlId }) => sqlId === 0);
  expect(name).toBe(query.name);
  const operators = query.children.filter(({ operator }) => operator);
  expect(operators.length).toBeGreaterThan(3);
  for (const item of operators) {
    const own = nodes.filter(({ step }) => step === item.name);
    expect(Math.abs(sum(own.map(({ wallMs }) => wallMs)) - item.wallMs), item.name).toBeLessThanOrEqual(own.length);
  }
  const join = nodes.find((each) => each.name === "SortMergeJoin");
  expect(join).toMatchObject({ rows: 16_000_000, basis: "estimated", stageIds: [2] });
  expect(nodes.filter((each) => /Codegen|Adapter/.test(each.name))).toEqual([]);
});

test("each scan names its table, even one that never ran", async () => {
  const scans = [scan("orders"), scan("stores")];
  const target = log();
  target.query(node("Union", "Union", {}, scans), () => target.stage([{ input: MIB }], { nodes: [scans[0]] }));
  expect((await pageOf(target)).queries[0].nodes.map(({ table }) => table)).toEqual([null, "orders", "stores"]);
});

test("a long profile is cut, still adds up, and keeps the costliest job", async () => {
  const target = log().wait(600_000);
  for (const index of times(300, (each) => each)) target.stage([{ ms: 100 + index }], { description: `job ${index}` });
  const finished = target.end().bytes;
  for (const mostBytes of [undefined, 1]) {
    const { profile, app } = await pageOf(finished, mostBytes);
    expect(profile.length).toBeLessThanOrEqual(mostBytes ? 3 : 201);
    expect(profile.at(-1).name).toMatch(/^\d+ smaller items/);
    expect(profile.map(({ name }) => name)).toContain("job 299");
    expect(sum(profile.map(({ wallMs }) => wallMs)) / app.durationMs).toBeCloseTo(1, 3);
  }
});

test("a plan that is cut keeps its costliest operator", async () => {
  const scans = times(900, (index) => scan(`t${index}`));
  const target = log();
  target.query(node("Union", "Union", {}, scans), () => target.stage([{ input: GIB }], { nodes: [scans[899]] }));
  const [{ nodes }] = (await pageOf(target)).queries;
  expect(nodes.at(-1)).toMatchObject({ table: "t899", step: "Scan t899", parent: 0 });
});

test("a huge plan is cut, and says so", async () => {
  const union = node(
    "Union",
    "Union",
    {},
    times(900, (index) => scan(`t${index}`)),
  );
  const target = log();
  const [query] = (await pageOf(target.query(union, () => target.stage([{}])))).queries;
  expect([query.nodes.length, query.cut]).toEqual([400, true]);
});
