import type { EChartsCoreOption } from "echarts/core";
import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import { formatDuration } from "../../base/format.ts";
import { axis } from "../charts/axes.ts";
import { Chart, tipsOf } from "../charts/chart.tsx";
import type { Palette } from "../charts/palette.ts";

export interface Move {
  name: string;
  ms: number;
}

export const signed = (amount: number, format: (size: number) => string = formatDuration): string =>
  `${amount < 0 ? "−" : "+"}${format(Math.abs(amount))}`;

/** What got slower reaches to the right, and what got faster to the left. Keep `moves` with `useMemo`. */
export function Movement({ moves }: { moves: readonly Move[] }): JSX.Element {
  const draw = useCallback(
    (palette: Palette): EChartsCoreOption => {
      const data = moves.map(({ ms }) => ({
        value: ms,
        itemStyle: { color: ms > 0 ? palette.outlier : palette.main, borderRadius: 2 },
        // On the empty side of the axis, where there is always room.
        label: { show: true, position: ms > 0 ? "left" : "right", formatter: signed(ms), color: palette.ink },
      }));
      const sizes = moves.map(({ ms }) => ms);
      // Room for the labels, where no bar goes that way.
      const least = Math.max(1, ...sizes.map(Math.abs)) / 3;
      const min = Math.min(-least, ...sizes);
      const max = Math.max(least, ...sizes);
      const labelled = (width: number): object => ({
        axisLabel: { color: palette.ink, width, overflow: "truncate", interval: 0 },
      });
      return {
        grid: { left: 8, right: 8, top: 0, bottom: 24 },
        xAxis: axis(palette, String, {
          ...{ min, max, splitLine: { show: false } },
          axisLabel: {
            color: palette.muted,
            customValues: [min / 2, max / 2],
            formatter: (ms: number) => (ms < 0 ? "← faster" : "slower →"),
          },
        }),
        yAxis: axis(palette, String, {
          type: "category",
          inverse: true,
          data: moves.map(({ name }) => name),
          splitLine: { show: false },
        }),
        series: [{ type: "bar", barWidth: 16, data, tooltip: tipsOf(moves, ({ name, ms }) => [name, signed(ms)]) }],
        media: [{ query: { maxWidth: 600 }, option: { yAxis: labelled(110) } }, { option: { yAxis: labelled(380) } }],
      };
    },
    [moves],
  );
  const description = moves.map(({ name, ms }) => `${name}: ${signed(ms)}`).join("; ");
  return <Chart description={description} height={28 * moves.length + 28} draw={draw} />;
}
