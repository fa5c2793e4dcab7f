import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { counted, formatBytes, formatCount, formatDuration } from "../../base/format.ts";
import type { GraphNode, QueryRow } from "../../report/page/plan-graph.ts";
import type { StageRow } from "../../report/page/stage-rows.ts";
import { largestBy } from "../../run/numbers.ts";
import { Failure } from "../parts/failure.tsx";
import { Jump } from "../parts/section.tsx";
import { BOX, layOut } from "./plan-layout.ts";
import type { Selection } from "./selection.ts";

interface PlanProps {
  query: QueryRow;
  /** The stage whose operators are marked. */
  stageId: number | undefined;
  stages: readonly StageRow[];
  select: Selection;
}

const SCALES = { least: 0.05, most: 1.5, step: 1.3, legible: 0.8, large: 0.85 };
const FRAME_HEIGHT = 680;

export function PlanView({ query, stageId, stages, select }: PlanProps): JSX.Element {
  const { nodes } = query;
  const { width, height, corners, edges } = useMemo(() => layOut(nodes), [nodes]);
  const inStage = (node: GraphNode): boolean => stageId !== undefined && node.stageIds.includes(stageId);
  const candidates = nodes.some(inStage) ? nodes.filter(inStage) : nodes;
  const [chosen, choose] = useState(() =>
    nodes.indexOf(largestBy(candidates, ({ timeMs }) => timeMs ?? 0) as GraphNode),
  );
  const [scale, setScale] = useState(
    FRAME_HEIGHT / height > SCALES.legible ? Math.min(1, FRAME_HEIGHT / height) : SCALES.large,
  );
  const frame = useRef<HTMLDivElement>(null);
  const longest = Math.max(1, ...nodes.map(({ timeMs }) => timeMs ?? 0));

  useLayoutEffect(() => {
    const corner = corners[chosen];
    const box = frame.current;
    if (!corner || !box) return;
    box.scrollTo(
      (corner.x + BOX.width / 2) * scale - box.clientWidth / 2,
      (corner.y + BOX.height / 2) * scale - box.clientHeight / 2,
    );
  }, [scale]);
  const zoom = (to: number): void => setScale(Math.max(SCALES.least, Math.min(SCALES.most, to)));
  const fit = (): void =>
    zoom(Math.min(1, (frame.current?.clientWidth ?? width) / width, (frame.current?.clientHeight ?? height) / height));
  // One tab stop and the arrow keys, since a plan may have hundreds of operators.
  const walk = (event: KeyboardEvent): void => {
    const parent = nodes[chosen]?.parent ?? -1;
    const moves: Record<string, number> = {
      ArrowDown: parent,
      ArrowUp: nodes.findIndex((node) => node.parent === chosen),
      ArrowLeft: chosen - 1,
      ArrowRight: chosen + 1,
    };
    if (!(event.key in moves)) return;
    event.preventDefault();
    frame.current?.querySelectorAll("button")[moves[event.key] as number]?.focus();
  };
  const node = nodes[chosen];
  return (
    <>
      {query.failure && <Failure title="The query failed" text={query.failure} />}
      <div class="chart-head">
        <p class="legend">
          Rows flow downwards. Times add up all tasks; “shared” is the time of a whole fused block.
          {nodes.some(inStage) && ` Thick borders mark stage ${stageId}.`}
          {query.cut && ` Only the last ${nodes.length} operators are drawn.`}
        </p>
        <fieldset class="zoom" aria-label="Zoom of the plan">
          <button type="button" aria-label="Zoom in" onClick={() => zoom(scale * SCALES.step)}>
            +
          </button>
          <button type="button" aria-label="Zoom out" onClick={() => zoom(scale / SCALES.step)}>
            −
          </button>
          <button type="button" onClick={fit}>
            Fit
          </button>
        </fieldset>
      </div>
      <div class="plan">
        <div class="plan-frame" ref={frame} style={{ maxHeight: `${FRAME_HEIGHT + 2}px` }}>
          <div class="plan-graph" style={{ width: `${width}px`, height: `${height}px`, zoom: scale }}>
            <svg width={width} height={height} aria-hidden="true">
              {edges.map(({ from, path }) => (
                <path key={from} d={path} />
              ))}
            </svg>
            {nodes.map((each, index) => (
              <button
                key={index}
                type="button"
                class={inStage(each) ? "operator marked" : "operator"}
                style={{
                  left: `${corners[index]?.x}px`,
                  top: `${corners[index]?.y}px`,
                  width: `${BOX.width}px`,
                  height: `${BOX.height}px`,
                }}
                aria-pressed={index === chosen}
                tabIndex={index === chosen ? 0 : -1}
                onFocus={() => choose(index)}
                onClick={() => choose(index)}
                onKeyDown={walk}
              >
                <strong>{each.name}</strong>
                <span class="muted">{argumentsOf(each)}</span>
                <span class="amounts">
                  <span>{each.rows !== null && counted(each.rows, "row")}</span>
                  <span>
                    {each.timeMs !== null && `${formatDuration(each.timeMs)}${each.fusedIn ? " shared" : ""}`}
                  </span>
                </span>
                <span class="heat" style={{ width: `${(100 * (each.timeMs ?? 0)) / longest}%` }} />
              </button>
            ))}
          </div>
        </div>
        {node && <Operator node={node} stages={stages} select={select} />}
      </div>
    </>
  );
}

function argumentsOf({ name, text }: GraphNode): string {
  return text.startsWith(name) ? text.slice(name.length).trim() : text;
}

function Operator({ node, stages, select }: Pick<PlanProps, "stages" | "select"> & { node: GraphNode }): JSX.Element {
  const ran = stages.filter(({ id, attempt }) => attempt === 0 && node.stageIds.includes(id));
  return (
    <div class="operator-detail" aria-live="polite">
      <h3>{node.name}</h3>
      <pre>{node.text}</pre>
      {node.fusedIn && node.timeMs !== null && (
        <p class="small">
          {node.fusedIn} took {formatDuration(node.timeMs)}. Spark does not time the operators inside it one by one.
        </p>
      )}
      <dl class="pairs">
        {node.metrics.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{formatMetric(name, value)}</dd>
          </div>
        ))}
      </dl>
      <p class="links">
        {ran.map((stage) => (
          <Jump key={stage.id} to="stage" onJump={() => select.stage(stage)}>
            Tasks of stage {stage.id}
          </Jump>
        ))}
      </p>
    </div>
  );
}

/** The run keeps no unit with a metric, but Spark's names give it away. */
function formatMetric(name: string, value: number): string {
  if (/^(?:number|num\b)/i.test(name)) return formatCount(value);
  if (/\btime\b|duration/i.test(name)) return formatDuration(value);
  return /size|bytes|memory|\bdata (?:sent|returned)/i.test(name) ? formatBytes(value) : formatCount(value);
}
