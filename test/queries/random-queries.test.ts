// Random SQL must give DuckDB's rows, with the optimizer and without, whole and in pieces. A seed makes three tables
// and ten queries. `SLUICE_RUNS` is the number of seeds, and `SLUICE_SEED` the first.
import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';
import { Choices, shrink } from './random/choices.js';
import { isOrdered, statement } from './random/queries.js';
import { literalOf, randomTables, SCHEMA } from './random/tables.js';

const FIRST_SEED = Number(process.env.SLUICE_SEED ?? 6);
const SEEDS = Array.from({ length: Number(process.env.SLUICE_RUNS ?? 12) }, (_, index) => FIRST_SEED + index);
const QUERIES_PER_SEED = 10;
/** Longer ones take most of the time, and seldom give rows. */
const LONGEST_QUERY = 550;

const SESSIONS = Object.entries({
  optimized: newSession(),
  unoptimized: newSession({ 'sluice.optimizer.enabled': false }),
  'in pieces': newSession({ ...spread(1, 2), 'sluice.batchRows': 4, 'spark.sql.autoBroadcastJoinThreshold': -1 }),
});

/** Gives both engines the tables, and returns the SQL that makes them. */
async function load(tables) {
  const script = tables.flatMap(({ name, rows }) => [
    `CREATE OR REPLACE TABLE ${name} (${SCHEMA});`,
    ...(rows.length > 0 ? [`INSERT INTO ${name} VALUES (${rows.map((row) => row.map(literalOf)).join('), (')});`] : []),
  ]);
  await duckdb(script.join('\n'));
  for (const [, session] of SESSIONS) {
    for (const { name, rows } of tables) session.createDataFrame(rows, SCHEMA).createOrReplaceTempView(name);
  }
  return script.join('\n');
}

function queriesOf(seed) {
  const queries = [];
  for (let attempt = 0; queries.length < QUERIES_PER_SEED; attempt++) {
    const random = Choices.seeded(seed * 100 + attempt);
    const text = statement(random);
    if (text.length <= LONGEST_QUERY) queries.push({ random, text });
  }
  return queries;
}

/** The engines choose different widths for numbers, and either zero may stand for a group of both. */
function comparable(rows, sql) {
  const plain = rows.map((row) =>
    row.map((cell) => (['bigint', 'number'].includes(typeof cell) ? Number(cell) + 0 : cell)),
  );
  return isOrdered(sql) ? plain : inAnyOrder(plain);
}

async function compare(sql) {
  const expected = comparable(await duckdb(sql), sql);
  for (const [way, session] of SESSIONS) {
    const actual = await Promise.resolve(sql)
      .then(async () => comparable(await tuples(session.sql(sql)), sql))
      .catch(String);
    if (!isDeepStrictEqual(actual, expected)) return { agree: false, way, actual, expected };
  }
  return { agree: true, expected };
}

test('random queries give the rows that DuckDB gives', { timeout: 300_000 + SEEDS.length * 5000 }, async () => {
  const ran = [];
  for (const seed of SEEDS) {
    const script = await load(randomTables(Choices.seeded(-seed)));
    for (const { random, text } of queriesOf(seed)) {
      const { agree, expected } = await compare(text);
      ran.push({ random, rows: expected.length });
      if (agree) continue;
      const sql = await shrink(random.tape, statement, async (simpler) => !(await compare(simpler)).agree);
      const shrunk = await compare(sql);
      expect(shrunk.actual, `Seed ${seed}, ${shrunk.way}:\n${script}\n${sql}\n`).toEqual(shrunk.expected);
    }
  }
  // A few seeds of somebody's own choice may miss a construct.
  if ((process.env.SLUICE_SEED ?? process.env.SLUICE_RUNS) && SEEDS.length < 100) return;
  expect(ran.filter(({ rows }) => rows > 0).length / ran.length, 'the share of queries with rows').toBeGreaterThan(0.6);
  const constructs = (which) => new Set(ran.flatMap(({ random }) => [...random[which]]));
  expect(constructs('taken'), 'the constructs that were generated').toEqual(constructs('offered'));
});
