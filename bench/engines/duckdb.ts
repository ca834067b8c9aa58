import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { connect, readCsv, sqlText } from '../duckdb.js';
import { serve, SINCE } from './trial.js';

await serve(async ({ format, input, output, threads, columns }) => {
  const source = format === 'csv' ? readCsv(input, columns) : `read_parquet(${sqlText(input)})`;
  mkdirSync(output);
  const connection = await connect(threads);
  await connection.run(`
    COPY (
      SELECT date_trunc('hour', tpep_pickup_datetime) AS hour, PULocationID AS zone,
             sum(total_amount) AS amount, count(*) AS number_records
      FROM ${source} WHERE tpep_pickup_datetime >= ${sqlText(SINCE)} GROUP BY 1, 2
    ) TO ${sqlText(join(output, 'result.parquet'))}`);
});
