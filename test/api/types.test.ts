import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startNode } from '../support/cli.js';

const OPTIONS = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node';
const compile = (...args) => startNode(['node_modules/typescript/bin/tsc', ...OPTIONS.split(' '), ...args]).done;

test('column names and types follow a query at compile time, through the built declarations', async () => {
  expect(
    await compile('test/api/row-types.ts', 'test/transformers/row-types.ts', 'test/rdd/row-types.ts'),
  ).toMatchObject({
    code: 0,
    stdout: '',
  });
});

/** Eight steps, which read the column `total<n>` and end by making `total<n + 1>`. */
const round = (n) => `
  .withColumn('a${n}', F.round(F.col('total${n}').multiply(2).plus(F.col('zone')), 2))
  .withColumn('b${n}', F.when(F.col('a${n}').gt(1), F.upper('name')).otherwise('none'))
  .filter(F.col('b${n}').isNotNull())
  .withColumnRenamed('a${n}', 'c${n}')
  .join(zones.withColumnRenamed('name', 'd${n}'), 'zone', 'left')
  .withColumns({ e${n}: F.sum('c${n}').over(Window.partitionBy('d${n}')) })
  .drop('b${n}')
  .select('*', F.coalesce('e${n}', 'c${n}').alias('total${n + 1}'))`;

const chain = (rounds) => `
import { functions as F, Session, Window } from 'sluice';
const zones = Session.builder().getOrCreate().createDataFrame([], 'zone INT, name STRING');
const result = zones.withColumn('total0', F.lit(0.5))${Array.from({ length: rounds }, (_, n) => round(n)).join('')};
const [row] = await result.collect();
export const last: [number | null, string | null] = [row.total${rounds}, row.d0];
// @ts-expect-error the types have not been lost on the way
export const wrong: string | null = row.total${rounds};
// @ts-expect-error nor have the names
result.select('b0');
`;

test('a chain of 40 steps keeps its types, and is little work for the compiler', async () => {
  // Inside the package, so that 'sluice' resolves.
  mkdirSync('.cache', { recursive: true });
  writeFileSync('.cache/long-chain.ts', chain(5));
  const { code, stdout } = await compile('--extendedDiagnostics', '.cache/long-chain.ts');
  expect(code, stdout).toBe(0);
  // About twice what it takes. Types that grew with each step would take millions.
  expect(Number(/^Instantiations: +(\d+)/m.exec(stdout)[1])).toBeLessThan(60_000);
});
