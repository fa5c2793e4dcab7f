import type { EChartsCoreOption } from "echarts/core";
import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import { dayOf } from "../../report/fleet/words.ts";
import { axis } from "../charts/axes.ts";
import { Chart, tipsOf } from "../charts/chart.tsx";
import type { Palette } from "../charts/palette.ts";

export interface Layer<Point> {
  value(point: Point): number;
  colour(point: Point): keyof Palette;
}

interface TrendProps<Point> {
  title: string;
  points: readonly Point[];
  /** Stacked, the first at the bottom. */
  layers: readonly Layer<Point>[];
  format(value: number): string;
  lines(point: Point): (string | false)[];
}

const DESCRIBED_POINTS = 14;

export const dayAt = (timeMs: number): string => dayOf(new Date(timeMs).toISOString());

/** One bar for each day or run, in order of time. */
export function Trend<Point extends { timeMs: number }>(props: TrendProps<Point>): JSX.Element {
  const { title, points, layers, format, lines } = props;
  const draw = useCallback(
    (palette: Palette): EChartsCoreOption => ({
      grid: { left: 72, right: 8, top: 12, bottom: 28 },
      xAxis: axis(palette, String, {
        type: "category",
        data: points.map(({ timeMs }) => dayAt(timeMs)),
        splitLine: { show: false },
      }),
      yAxis: axis(palette, format, { splitNumber: 4 }),
      series: layers.map(({ value, colour }) => ({
        type: "bar",
        stack: "all",
        barMaxWidth: 44,
        data: points.map((point) => ({ value: value(point), itemStyle: { color: palette[colour(point)] } })),
        tooltip: tipsOf(points, lines),
      })),
    }),
    [points],
  );
  const latest = points.slice(-DESCRIBED_POINTS).map((point) => lines(point).filter(Boolean).join(", "));
  return (
    <div>
      <h3>{title}</h3>
      <Chart description={`${title}. ${latest.join("; ")}`} height={220} draw={draw} />
    </div>
  );
}
