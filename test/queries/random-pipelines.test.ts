// Only long batches from files reach the WebAssembly loops, coded strings, reused buffers and shards. Random queries mix
// those, and must give DuckDB's rows. `SLUICE_RUNS` is the number of queries, and `SLUICE_SEED` the first one's seed.
import { beforeAll, expect, test } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { freshPath } from '../support/files.js';
import { newSession, spread, tuples } from '../support/sessions.js';
import { Choices } from './random/choices.js';
import { LONG_TABLES, pipeline } from './random/pipelines.js';

const FIRST_SEED = Number(process.env.SLUICE_SEED ?? 0);
const SEEDS = Array.from({ length: Number(process.env.SLUICE_RUNS ?? 30) }, (_, index) => FIRST_SEED + index);

const SESSIONS = [
  newSession(),
  newSession({ 'sluice.batchRows': 300 }),
  newSession({ ...spread(1, 2), 'sluice.batchRows': 1000, 'spark.sql.autoBroadcastJoinThreshold': -1 }),
];

beforeAll(async () => {
  for (const { name, sql } of LONG_TABLES) {
    const path = `${freshPath()}.parquet`;
    await duckdb(`CREATE TABLE ${name} AS ${sql}; COPY ${name} TO '${path}' (ROW_GROUP_SIZE 2048)`);
    for (const session of SESSIONS) (await session.read.parquet(path)).createOrReplaceTempView(name);
  }
});

/** JSON writes both zeros alike, and either may stand for a group of both. */
const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

test.each(SEEDS)('the query of seed %i gives the rows that DuckDB gives', async (seed) => {
  const sql = pipeline(Choices.seeded(seed));
  const expected = sorted(await duckdb(sql));
  for (const session of SESSIONS) expect(sorted(await tuples(session.sql(sql))), sql).toEqual(expected);
});
