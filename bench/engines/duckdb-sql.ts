// What `sluice sql` does, with DuckDB: prints the result of a query over a CSV file.
import { connect, sqlText } from '../duckdb.js';

const [sql, path] = process.argv.slice(2);
const reader = await (await connect(2)).runAndReadAll(`WITH zones AS (FROM read_csv(${sqlText(path)})) ${sql}`);
for (const row of reader.getRows()) console.log(row.join());
