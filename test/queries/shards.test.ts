// Tables of many batches of keys are split into shards. With large batches the same tables stay whole.
import { beforeAll, expect, test } from 'vitest';
import { freshPath } from '../support/files.js';
import { configure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';

const rowsSql = (rows, keys, shift) => `SELECT id, (nullif(id * 7919 % ${keys}, 5) + ${shift}) * 1000 AS key,
  nullif(concat('kind', (id + id DIV 400) % 3), 'kind2') AS kind, nullif(id % 50, 3) / 4 AS amount,
  concat('row', id) AS label, array(id % 2) AS list FROM range(${rows})`;

const QUERIES = [
  'SELECT key, kind, count(*), count(amount), sum(amount), first(id), collect_list(id) FROM many GROUP BY 1, 2',
  "SELECT concat('k', key), list, max(kind), avg(id) FROM many GROUP BY 1, 2",
  'SELECT * FROM few JOIN many USING (key)',
  'SELECT * FROM few a FULL JOIN few b ON a.key = b.id * 1000 AND a.kind <=> b.kind',
  'SELECT a.id, b.id AS other, b.kind FROM many a FULL JOIN few b ON a.key = b.key AND a.amount > b.amount',
  'SELECT * FROM few JOIN many USING (id)',
  'SELECT * FROM few ANTI JOIN many USING (key)',
  'SELECT * FROM few a SEMI JOIN many b ON a.key = b.key AND a.id < b.id - 3000',
  'SELECT id FROM many ANTI JOIN few USING (key)',
  'SELECT id, key IN (SELECT key FROM few WHERE key IS NOT NULL) FROM many',
];

const session = newSession({ 'spark.sql.autoBroadcastJoinThreshold': -1 });

beforeAll(async () => {
  for (const [name, sql] of Object.entries({ few: rowsSql(1200, 900, 0), many: rowsSql(4000, 700, 400) })) {
    // Each file has a dictionary of its own.
    const path = freshPath();
    await configure(session, spread(1, 3)).sql(sql).repartition(3).write.parquet(path);
    (await session.read.parquet(path)).createOrReplaceTempView(name);
  }
});

test.each(QUERIES)('%s', async (sql) => {
  const rowsWith = async (batchRows) =>
    inAnyOrder(await tuples(configure(session, { ...spread(1, 1), 'sluice.batchRows': batchRows }).sql(sql)));
  const whole = await rowsWith(65_536);
  expect(whole.length).toBeGreaterThan(300);
  expect(await rowsWith(48)).toEqual(whole);
});
