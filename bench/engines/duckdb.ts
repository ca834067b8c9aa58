import { DOUBLE, DuckDBScalarFunction } from '@duckdb/node-api';
import { mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { connect, readInput, sqlText } from '../duckdb.js';
import { commission } from './commission.js';
import { serve } from './trial.js';

/** About how much smaller the trips are as Parquet than as CSV. */
const SHRINKAGE = 5.8;

const udf = (): DuckDBScalarFunction =>
  DuckDBScalarFunction.create({
    name: 'commission',
    parameterTypes: [DOUBLE, DOUBLE],
    returnType: DOUBLE,
    mainFunction(_, input, output) {
      const [totals, miles] = [input.getColumnVector(0), input.getColumnVector(1)];
      for (let row = 0; row < input.rowCount; row++)
        output.setItem(row, commission(totals.getItem(row) as number | null, miles.getItem(row) as number | null));
      output.flush();
    },
  });

await serve(async ({ sql, tables, output, files, threads }) => {
  const connection = await connect(threads);
  if (sql.includes('commission')) connection.registerScalarFunction(udf());
  if (!/ORDER BY[^)]*$/.test(sql)) await connection.run('SET preserve_insertion_order = false');
  const inputs = Object.entries(tables).map(
    ([name, input]) => `${name} AS NOT MATERIALIZED (FROM ${readInput(input)})`,
  );
  // It has no repartition. It starts a new file at a size, which needs no shuffle.
  const bytes = Object.values(tables)[0].paths.reduce((total, path) => total + statSync(path).size, 0);
  const target = files
    ? `${sqlText(output)} (FORMAT parquet, FILE_SIZE_BYTES ${Math.round(bytes / SHRINKAGE / files)})`
    : sqlText(join(output, 'result.parquet'));
  return async () => {
    mkdirSync(output);
    await connection.run(`COPY (WITH ${inputs.join(', ')} ${sql}) TO ${target}`);
  };
});
