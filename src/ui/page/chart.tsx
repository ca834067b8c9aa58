import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';

const HEIGHT = 150;

export interface Line {
  readonly label: string;
  readonly values: readonly (number | null)[];
}

export interface ChartProps {
  readonly title: string;
  /** In milliseconds since 1970. */
  readonly times: readonly number[];
  readonly lines: readonly Line[];
  readonly format: (value: number) => string;
  /** For values that are times: the axis does not start at 0, and has a shorter form. */
  readonly formatTick?: (value: number, span: number) => string;
}

const colour = (name: string): string => getComputedStyle(document.body).getPropertyValue(`--${name}`);

function optionsFor({ lines, format, formatTick }: ChartProps, width: number): uPlot.Options {
  const axis = {
    stroke: () => colour('faint'),
    font: `11px ${colour('sans')}`,
    ticks: { show: false },
    grid: { stroke: () => colour('rule'), width: 1 },
  };
  const clock = (seconds: number): string => new Date(1000 * seconds).toLocaleTimeString('sv-SE');
  const ticks = (_: uPlot, values: number[]): string[] =>
    values.map((value) => (formatTick ? formatTick(value, values[values.length - 1] - values[0]) : format(value)));
  return {
    width,
    height: HEIGHT,
    padding: [8, 24, 0, 0],
    cursor: { y: false, sync: { key: 'charts' }, drag: { x: false } },
    scales: {
      y: {
        range: (_, least: number | null, most: number | null) =>
          formatTick ? [(least ?? 0) - 1000, (most ?? 0) + 1000] : [0, Math.max(1.1 * (most ?? 0), 4)],
      },
    },
    axes: [
      {
        ...axis,
        size: 26,
        space: 90,
        incrs: [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 10_800, 21_600, 86_400, 604_800],
        values: (_, values) => values.map(clock),
      },
      { ...axis, size: 62, space: 28, values: ticks },
    ],
    series: [
      { label: 'Time', value: (_, seconds: number | null) => (seconds === null ? '' : clock(seconds)) },
      ...lines.map(({ label }, index): uPlot.Series => ({
        label,
        width: 1.75,
        stroke: () => colour(`line-${index}`),
        fill: index === 0 ? () => `${colour('line-0')}18` : undefined,
        points: { show: (plot) => plot.data[0].length < 3 },
        // While the pointer is elsewhere, the legend has the latest value.
        value: (plot, value: number | null, series, at: number | null) => {
          const shown = at === null ? plot.data[series][plot.data[series].length - 1] : value;
          return typeof shown === 'number' ? format(shown) : '–';
        },
      })),
    ],
  };
}

export function Chart(props: ChartProps): VNode {
  const { title, times, lines } = props;
  const [holder, plot] = [useRef<HTMLDivElement>(null), useRef<uPlot>(null)];
  useEffect(() => {
    const element = holder.current as HTMLDivElement;
    const made = (plot.current = new uPlot(
      optionsFor(props, element.clientWidth),
      [[], ...lines.map(() => [])],
      element,
    ));
    const sizing = new ResizeObserver(() => made.setSize({ width: element.clientWidth, height: HEIGHT }));
    sizing.observe(element);
    return () => {
      sizing.disconnect();
      made.destroy();
    };
  }, []);
  useEffect(
    () => plot.current?.setData([times.map((time) => time / 1000), ...lines.map(({ values }) => [...values])]),
    [times, lines],
  );
  return (
    <figure class="card chart">
      <figcaption>{title}</figcaption>
      <div ref={holder} />
    </figure>
  );
}
