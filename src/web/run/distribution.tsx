import type { EChartsCoreOption } from "echarts/core";
import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import { counted, formatBytes, formatCount, formatDuration } from "../../base/format.ts";
import type { StageRow } from "../../report/page/stage-rows.ts";

import { axis, roundAxis } from "../charts/axes.ts";
import { Chart, tipsOf } from "../charts/chart.tsx";
import type { Palette } from "../charts/palette.ts";
import { type MarkedTask, pointSeries } from "./marks.ts";

const HEIGHT = 210;
const GRID = { left: 56, right: 24, top: 20, bottom: 44 };

export function Histogram({ stage }: { stage: StageRow }): JSX.Element {
  const [, , median, , longest] = stage.durationsMs;
  const draw = useCallback(
    (palette: Palette): EChartsCoreOption => {
      const width = Math.max(1, longest) / stage.histogram.length;
      const bins = stage.histogram.map((count, bin) => ({ count, from: bin * width, to: (bin + 1) * width }));
      const few = Math.max(...stage.histogram) / 10;
      const data = bins.map(({ count, from, to }) => {
        const outlying = stage.shortestOutlierMs !== null && to >= stage.shortestOutlierMs;
        return {
          value: [(from + to) / 2, count || null],
          itemStyle: { color: outlying ? palette.outlier : palette.main },
          // One task among thousands would be too low to see.
          label: { show: count > 0 && (outlying || count < few), position: "top", color: palette.ink, fontSize: 10 },
        };
      });
      const tooltip = tipsOf(bins, ({ count, from, to }) => [
        counted(count, "task"),
        `${formatDuration(from)} to ${formatDuration(to)}`,
      ]);
      return {
        grid: GRID,
        xAxis: roundAxis(palette, formatDuration, longest, "ms", {
          name: "Task duration",
          splitLine: { show: false },
          containShape: false,
        }),
        yAxis: axis(palette, formatCount, { name: "Tasks", nameGap: 42, minInterval: 1, splitNumber: 3 }),
        series: [
          { type: "bar", barMinHeight: 3, barCategoryGap: "10%", labelLayout: { hideOverlap: true }, data, tooltip },
        ],
      };
    },
    [stage],
  );
  const description = `Tasks by duration: the median took ${formatDuration(median)} and the longest ${formatDuration(longest)}`;
  return <Chart description={description} height={HEIGHT} draw={draw} />;
}

/** Skew lies along the diagonal, and a slow task with usual data above the crowd. */
export function TimeAgainstData({ tasks }: { tasks: readonly MarkedTask[] }): JSX.Element {
  const draw = useCallback(
    (palette: Palette): EChartsCoreOption => ({
      grid: { ...GRID, left: 72 },
      xAxis: roundAxis(palette, formatBytes, Math.max(...tasks.map((task) => task.readBytes)), "bytes", {
        name: "Data read",
      }),
      yAxis: roundAxis(palette, formatDuration, Math.max(...tasks.map((task) => task.durationMs)), "ms"),
      series: [pointSeries("tasks", tasks, (task) => [task.readBytes, task.durationMs], palette)],
    }),
    [tasks],
  );
  return <Chart description="Each task's duration against the data that it read" height={HEIGHT} draw={draw} />;
}
