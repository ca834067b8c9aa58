// Inputs that are large in other ways than their number of rows.
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../data.js';
import type { Columns } from '../engines/trial.js';

export interface Input {
  /** A CSV file, or a pattern of them. */
  readonly path: string;
  /** As DuckDB is told them. */
  readonly columns: Columns;
  /** Whether Sluice must find the types for itself. */
  readonly inferred?: boolean;
}

const KINDS: readonly [type: string, text: (value: number) => string][] = [
  ['INT', String],
  ['DOUBLE', (value) => (value / 100).toFixed(2)],
  ['STRING', (value) => `v${value % 977}`],
];

const columnsOf = (count: number): Columns =>
  Array.from({ length: count }, (_, column) => [`c${column}`, KINDS[column % KINDS.length][0]]);

const headerOf = (columns: Columns): string => `${columns.map(([name]) => name).join()}\n`;

function linesOf(columns: Columns, first: number, count: number): string {
  const field = (row: number, column: number): string =>
    KINDS[column % KINDS.length][1]((row * 7919 + column * 104_729) % 100_003);
  return Array.from(
    { length: count },
    (_, at) => `${columns.map((_, column) => field(first + at, column)).join()}\n`,
  ).join('');
}

/** 10,000 files of 100 rows. */
export async function smallFiles(): Promise<Input> {
  const columns = columnsOf(9);
  const folder = await cached('small-files', (path) => {
    mkdirSync(path, { recursive: true });
    for (let file = 0; file < 10_000; file++)
      writeFileSync(join(path, `${file}.csv`), headerOf(columns) + linesOf(columns, 100 * file, 100));
  });
  return { path: join(folder, '*.csv'), columns, inferred: true };
}

/** 50,000 rows of 2,000 columns, which are more than the budget. */
export async function manyColumns(): Promise<Input> {
  const columns = columnsOf(2000);
  const path = await cached('many-columns.csv', (path) => {
    writeFileSync(path, headerOf(columns));
    for (let row = 0; row < 50_000; row += 500) appendFileSync(path, linesOf(columns, row, 500));
  });
  return { path, columns, inferred: true };
}
