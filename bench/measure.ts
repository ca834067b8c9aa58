// Times whole processes, and checks that they agree.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { COLUMNS, FOLDER } from './data.js';
import { connect, sqlText } from './duckdb.js';
import type { Trial } from './engines/trial.js';

export interface Contender extends Pick<Trial, 'format' | 'input' | 'threads'> {
  readonly engine: 'sluice' | 'duckdb';
}

export interface Measurement {
  readonly seconds: number;
  readonly peakBytes: number;
  /** Where the result of its last run is. */
  readonly output: string;
}

/** The engines' scripts are compiled first, so that neither is timed while it compiles TypeScript. */
export function compileEngines(): void {
  const entryPoints = ['bench/engines/sluice.ts', 'bench/engines/duckdb.ts'];
  const external = ['sluice', '@duckdb/node-api'];
  buildSync({ entryPoints, external, outdir: FOLDER, bundle: true, format: 'esm', platform: 'node', tsconfigRaw: {} });
}

function runOnce({ engine, ...rest }: Contender, output: string): Measurement {
  rmSync(output, { recursive: true, force: true });
  const trial: Trial = { ...rest, output, columns: COLUMNS };
  const started = performance.now();
  const printed = execFileSync(process.execPath, [join(FOLDER, `${engine}.js`), JSON.stringify(trial)], {
    encoding: 'utf8',
  });
  return { seconds: (performance.now() - started) / 1000, peakBytes: Number(printed), output };
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Medians over `rounds`, in each of which every contender runs once. A first round warms the file cache. */
export function race(contenders: readonly Contender[], rounds: number): Measurement[] {
  const runRound = (): Measurement[] =>
    contenders.map((contender, index) => runOnce(contender, join(FOLDER, `result-${index}`)));
  const [warmUp, ...results] = Array.from({ length: rounds + 1 }, runRound);
  return warmUp.map(({ output }, index) => ({
    seconds: median(results.map((round) => round[index].seconds)),
    peakBytes: median(results.map((round) => round[index].peakBytes)),
    output,
  }));
}

/** The number of groups. It fails unless both have the same groups and counts, and amounts within a tolerance. */
export async function checkSame(a: Measurement, b: Measurement): Promise<number> {
  const rowsOf = ({ output }: Measurement): string =>
    `(SELECT epoch_us(hour) AS hour, zone, amount, number_records FROM ${sqlText(join(output, '*.parquet'))})`;
  const connection = await connect(2);
  const reader = await connection.runAndReadAll(`
    SELECT count(*), (SELECT count(*) FROM ${rowsOf(a)}), (SELECT count(*) FROM ${rowsOf(b)})
    FROM ${rowsOf(a)} a JOIN ${rowsOf(b)} b USING (hour, zone, number_records) WHERE abs(a.amount - b.amount) < 1e-6`);
  const [same, inA, inB] = reader.getRows()[0].map(Number);
  if (same > 0 && same === inA && same === inB) return same;
  throw new Error(`The results differ: ${a.output} has ${inA} rows, ${b.output} has ${inB}, and ${same} agree.`);
}
