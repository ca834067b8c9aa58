// Prints the figures of a dataset as rows of a Markdown table, and then beside the targets.
import type { Engine, Figures } from './race.js';
import { report } from './report.js';
import type { Workload } from './workloads.js';

export interface Result {
  readonly workload: Workload;
  readonly figures: ReadonlyMap<Engine, Figures>;
}

const NAMES = { sluice: 'Sluice', single: 'one thread', duckdb: 'DuckDB', polars: 'Polars', spark: 'Spark' };

const row = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
const time = (seconds: number): string => seconds.toFixed(seconds < 10 ? 2 : 1);
const secondsOf = ({ figures }: Result, engine: Engine): number | undefined => figures.get(engine)?.seconds;

/** Sluice's time over that of the faster native engine. */
function againstNative(result: Result): number {
  const fastest = Math.min(secondsOf(result, 'duckdb') ?? Infinity, secondsOf(result, 'polars') ?? Infinity);
  return (secondsOf(result, 'sluice') ?? NaN) / (fastest === Infinity ? NaN : fastest);
}

export function heading(engines: readonly Engine[]): string {
  const titles = [...engines.map((engine) => NAMES[engine]), 'ratio'];
  return `${row(['workload', ...titles])}\n|---|${'--:|'.repeat(titles.length)}`;
}

/** Each cell has the seconds of a process, those of a warm run, and the peak in MiB. */
export function line(result: Result): string {
  const cells = Array.from(result.figures, ([engine, { seconds, warmSeconds, peakBytes }]) =>
    engine === 'single'
      ? time(seconds)
      : [
          time(seconds),
          ...(warmSeconds === undefined ? [] : [time(warmSeconds)]),
          Math.round(peakBytes / 2 ** 20),
        ].join(' / '),
  );
  return row([`${result.workload.id}. ${result.workload.title}`, ...cells, againstNative(result).toFixed(2)]);
}

export function reportTargets(results: readonly Result[]): void {
  type Ratio = (result: Result) => number;
  const over =
    (a: Engine, b: Engine, figure: 'seconds' | 'peakBytes'): Ratio =>
    ({ figures }) =>
      (figures.get(a)?.[figure] ?? NaN) / (figures.get(b)?.[figure] ?? NaN);
  const counted = results.filter(({ workload }) => workload.query !== 'udf');

  function mean(label: string, ratio: Ratio, bound: 'at most' | 'at least', target: number): void {
    const value = Math.exp(counted.reduce((sum, result) => sum + Math.log(ratio(result)), 0) / counted.length);
    if (!Number.isNaN(value)) report(label, 'geometric mean', value, bound, target);
  }
  function worst(label: string, ratio: Ratio, among: readonly Result[], target: number): void {
    const found = among.toSorted((a, b) => ratio(b) - ratio(a)).at(0);
    if (found && !Number.isNaN(ratio(found)))
      report(label, `workload ${found.workload.id}`, ratio(found), 'at most', target);
  }

  worst(
    'time / the faster native',
    againstNative,
    results.filter(({ workload }) => workload.id === '1'),
    0.6,
  );
  mean('time / the faster native', againstNative, 'at most', 1);
  worst('worst of those', againstNative, counted, 2);
  mean('time / Spark', over('sluice', 'spark', 'seconds'), 'at most', 0.2);
  worst('worst of those', over('sluice', 'spark', 'seconds'), results, 0.333);
  mean('one thread / two', over('single', 'sluice', 'seconds'), 'at least', 1.7);
  worst('worst memory / DuckDB', over('sluice', 'duckdb', 'peakBytes'), results, 1.5);
}
