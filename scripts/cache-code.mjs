// Saves the engine's bytecode. V8 compiles a function when it is first called, so ordinary queries run first.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { URL } from 'node:url';
import { functions as F, Session } from 'sluice';
import { saveCache } from './save-cache.mjs';

const ROWS = `SELECT id, CAST(id % 7 AS INT) AS kind, nullif(id, 3) / 4 AS amount, concat('n', id % 5) AS name,
  timestamp_seconds(id * 1000) AS at FROM range(200)`;

const QUERIES = [
  `SELECT date_trunc('hour', at), kind, sum(amount), avg(amount), count(*), max(id) FROM t
    WHERE at >= '1970-01-02' AND name <> 'n0' GROUP BY 1, 2`,
  'SELECT a.name, sum(a.amount - b.amount) FROM t a JOIN t b USING (id) GROUP BY 1 ORDER BY 1 LIMIT 3',
  "SELECT DISTINCT amount, upper(name) FROM (SELECT * FROM t UNION ALL SELECT * FROM t) WHERE name LIKE 'n%' ORDER BY 1",
  'SELECT * FROM (SELECT id, row_number() OVER (PARTITION BY kind ORDER BY amount DESC) AS n FROM t) WHERE n < 3',
];

/**
 * @param {Session} session
 * @param {string} folder
 */
async function runQueries(session, folder) {
  for (const format of ['csv', 'json', 'parquet']) {
    const [path, options] = [join(folder, format), format === 'csv' ? { header: true } : {}];
    await session.sql(ROWS).repartition(2).write.mode('overwrite').format(format).options(options).save(path);
    const inferring = format === 'csv' ? { inferSchema: true } : {};
    const table = await session.read
      .format(format)
      .options({ ...options, ...inferring })
      .load(path);
    table.withColumn('at', F.col('at').cast('timestamp')).createOrReplaceTempView('t');
    for (const query of QUERIES) await session.sql(query).collect();
  }
}

const folder = mkdtempSync(join(tmpdir(), 'sluice-build-'));
try {
  for (const master of ['local[1]', 'local[2]']) {
    const session = Session.builder().master(master).config('sluice.minBytesPerThread', 0).getOrCreate();
    await runQueries(session, folder);
    session.conf.set('sluice.history', join(folder, 'history'));
    await session.sql(QUERIES[0]).write.mode('overwrite').parquet(join(folder, 'watched'));
    // On a worker, if there is one.
    const save = F.udf(saveCache, 'int', { module: new URL('save-cache.mjs', import.meta.url) });
    await session.sql('SELECT * FROM t').filter('id = 0').select(save()).collect();
    await session.stop();
  }
  saveCache();
} finally {
  rmSync(folder, { recursive: true });
}
