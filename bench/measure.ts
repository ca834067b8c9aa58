// Times whole processes, and checks that they agree.
import { buildSync } from 'esbuild';
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { COLUMNS, FOLDER } from './data.js';
import { connect, sqlText } from './duckdb.js';
import type { Trial } from './engines/trial.js';

export interface Contender extends Pick<Trial, 'format' | 'input' | 'threads'> {
  readonly engine: 'sluice' | 'duckdb';
  /** How many processes do the whole job at the same time. The default is one. */
  readonly copies?: number;
}

export interface Measurement {
  readonly seconds: number;
  readonly peakBytes: number;
  /** Where the result of its last run is. */
  readonly output: string;
}

type Result = Pick<Measurement, 'output'>;

/** The engines' scripts are compiled first, so that neither is timed while it compiles TypeScript. */
export function compile(entryPoints: string[], outdir: string): void {
  const external = ['sluice', '@duckdb/node-api', 'kafkajs'];
  buildSync({ entryPoints, external, outdir, bundle: true, format: 'esm', platform: 'node', tsconfigRaw: {} });
}

async function runOnce({ engine, copies = 1, ...rest }: Contender, name: string): Promise<Measurement> {
  const outputs = Array.from({ length: copies }, (_, copy) => join(FOLDER, `${name}-${copy}`));
  for (const output of outputs) rmSync(output, { recursive: true, force: true });
  const started = performance.now();
  const runs = outputs.map((output) => {
    const trial: Trial = { ...rest, output, columns: COLUMNS };
    return promisify(execFile)(process.execPath, [join(FOLDER, `${engine}.js`), JSON.stringify(trial)]);
  });
  const [{ stdout }] = await Promise.all(runs);
  return { seconds: (performance.now() - started) / 1000, peakBytes: Number(stdout), output: outputs[0] };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Medians over `rounds`, in each of which every contender runs once. A first round warms the file cache. */
export async function race(contenders: readonly Contender[], rounds: number): Promise<Measurement[]> {
  const runs = contenders.map((): Measurement[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, contender] of contenders.entries())
      runs[index].push(await runOnce(contender, `result-${index}`));
  }
  return runs.map(([{ output }, ...timed]) => ({
    seconds: median(timed.map(({ seconds }) => seconds)),
    peakBytes: median(timed.map(({ peakBytes }) => peakBytes)),
    output,
  }));
}

/** The number of groups. It fails unless both have the same groups and counts, and amounts within a tolerance. */
export async function checkSame(a: Result, b: Result): Promise<number> {
  const rowsOf = ({ output }: Result): string =>
    `(SELECT epoch_us(hour) AS hour, zone, amount, number_records FROM ${sqlText(join(output, '*.parquet'))})`;
  const connection = await connect(2);
  const reader = await connection.runAndReadAll(`
    SELECT count(*), (SELECT count(*) FROM ${rowsOf(a)}), (SELECT count(*) FROM ${rowsOf(b)})
    FROM ${rowsOf(a)} a JOIN ${rowsOf(b)} b USING (hour, zone, number_records) WHERE abs(a.amount - b.amount) < 1e-6`);
  const [same, inA, inB] = reader.getRows()[0].map(Number);
  if (same > 0 && same === inA && same === inB) return same;
  throw new Error(`The results differ: ${a.output} has ${inA} rows, ${b.output} has ${inB}, and ${same} agree.`);
}
