import type { CustomSeriesRenderItem } from "echarts";
import { tipsOf } from "./chart.tsx";

/** A stretch of time in a lane. `top` and `height` count lanes. */
export interface Bar {
  startMs: number;
  durationMs: number;
  top: number;
  height: number;
  fill: string;
  opacity?: number;
  /** Written inside where it fits, in the colour `ink`. */
  label?: string;
  ink?: string;
}

const NARROWEST_LABELLED = 22;

/** A series of bars. Without `lines` it has no tooltip and takes no clicks. */
export function barSeries<Item extends Bar>(
  id: string,
  bars: readonly Item[],
  lines?: (bar: Item) => (string | false)[],
): object {
  /** Where the last bar of each lane and colour ended, in pixels. */
  const drawnTo = new Map<string, number>();
  const renderItem: CustomSeriesRenderItem = ({ dataIndex, coordSys }, api) => {
    if (dataIndex === 0) drawnTo.clear();
    const { startMs, durationMs, top, height, fill, opacity = 1, label, ink } = bars[dataIndex] as Item;
    const frame = coordSys as unknown as { x: number; width: number };
    const [from = 0, y = 0] = api.coord([startMs, top]);
    const [to = 0, bottom = 0] = api.coord([startMs + durationMs, top + height]);
    const x = Math.max(from, frame.x);
    const right = Math.min(to, frame.x + frame.width);
    if (right < x) return;
    // Of thousands of bars most fall on a pixel that is already painted.
    const lane = `${top} ${fill} ${opacity}`;
    if (right - x < 1 && Math.abs(right - (drawnTo.get(lane) ?? Number.NaN)) < 1) return;
    drawnTo.set(lane, right);
    const gapY = bottom - y > 5 ? 1 : 0;
    const width = Math.max(1, right - x - (lines && right - x > 3 ? 1 : 0));
    const labelled = label && width > NARROWEST_LABELLED && bottom - y > 13;
    return {
      type: "rect",
      shape: {
        x,
        y: y + gapY / 2,
        width,
        height: Math.max(lines && height > 0 ? 2 : 0, bottom - y - gapY),
        r: lines && width > 6 ? 2 : 0,
      },
      style: { fill, opacity },
      emphasisDisabled: !lines,
      textConfig: { position: "insideLeft", distance: 5 },
      textContent: labelled
        ? {
            type: "text",
            style: { text: label, fill: ink, fontSize: 11, width: width - 8, overflow: "truncate", ellipsis: "…" },
          }
        : (false as never),
    };
  };
  return {
    id,
    type: "custom",
    renderItem,
    progressive: 0,
    silent: !lines,
    data: bars.map(({ startMs, top }) => [startMs, top]),
    tooltip: lines && tipsOf(bars, lines),
  };
}

/** Puts each span in the first lane that is free, or past `most` lanes in the one that frees first. Call it in order of start. */
export function lanePacker(most: number): (startMs: number, durationMs: number) => number {
  const ends: number[] = [];
  return (startMs, durationMs) => {
    const free = ends.findIndex((end) => end <= startMs);
    const lane = free >= 0 ? free : ends.length < most ? ends.length : ends.indexOf(Math.min(...ends));
    ends[lane] = Math.max(ends[lane] ?? startMs, startMs + durationMs);
    return lane;
  };
}
