// Long queries of the kind that reports are made of must give DuckDB's rows, and join by keys.
import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { freshPath } from '../support/files.js';
import { newSession, spread, tuples } from '../support/sessions.js';

await duckdb(`
  CREATE MACRO draw(i, salt, n) AS (md5_number_lower(i || salt) % n)::INT;
  CREATE MACRO pick(i, salt, items) AS items[draw(i, salt, len(items)) + 1];
  CREATE MACRO money(i, salt) AS (draw(i, salt, 1000000) / 100)::DECIMAL(15, 2);
  CREATE MACRO ordered(i) AS DATE '1993-01-01' + draw(i, 'date', 1500)`);

const TABLES = {
  region: `FROM (VALUES (0, 'EUROPE'), (1, 'AMERICA')) t(r_regionkey, r_name)`,
  nation: `FROM (VALUES (0, 'FRANCE', 0), (1, 'GERMANY', 0), (2, 'BRAZIL', 1), (3, 'CANADA', 1))
    t(n_nationkey, n_name, n_regionkey)`,
  supplier: `SELECT i s_suppkey, 'Supplier#' || i s_name, i % 4 s_nationkey, money(i, 's') s_acctbal,
    pick(i, 'sc', ['fine', 'prompt', 'Customer has Complaints']) s_comment FROM range(20) t(i)`,
  customer: `SELECT i c_custkey, draw(i, 'cn', 4) c_nationkey, money(i, 'c') - 1000 c_acctbal,
    (10 + i % 4) || '-' || i c_phone, pick(i, 'cm', ['BUILDING', 'MACHINERY']) c_mktsegment FROM range(90) t(i)`,
  part: `SELECT i p_partkey, pick(i, 'pn', ['forest green', 'pale green lace', 'red']) p_name,
    'Brand#' || (1 + i % 3) p_brand, pick(i, 'pt', ['PROMO BRASS', 'ECONOMY STEEL', 'SMALL BRASS']) p_type,
    1 + draw(i, 'ps', 30) p_size, pick(i, 'pc', ['SM CASE', 'MED BOX', 'LG PACK']) p_container FROM range(60) t(i)`,
  partsupp: `SELECT i // 4 ps_partkey, (i // 4 + i % 4 * 5) % 20 ps_suppkey, draw(i, 'pa', 200) ps_availqty,
    money(i, 'ps') ps_supplycost FROM range(240) t(i)`,
  orders: `SELECT i o_orderkey, draw(i, 'oc', 60) o_custkey, money(i, 'o') o_totalprice, ordered(i) o_orderdate,
    pick(i, 'op', ['1-URGENT', '2-HIGH', '5-LOW']) o_orderpriority,
    pick(i, 'om', ['none', 'special late requests']) o_comment FROM range(500) t(i)`,
  lineitem: `SELECT i // 4 l_orderkey, draw(i, 'lp', 60) l_partkey, (l_partkey + draw(i, 'ls', 4) * 5) % 20 l_suppkey,
    (1 + draw(i, 'lq', 50))::DECIMAL(15, 2) l_quantity, money(i, 'l') l_extendedprice,
    (draw(i, 'ld', 11) / 100)::DECIMAL(15, 2) l_discount, (draw(i, 'lt', 9) / 100)::DECIMAL(15, 2) l_tax,
    pick(i, 'lr', ['A', 'N', 'R']) l_returnflag, pick(i, 'll', ['F', 'O']) l_linestatus,
    ordered(i // 4) + draw(i, 'd1', 120) l_shipdate, ordered(i // 4) + 30 + draw(i, 'd2', 60) l_commitdate,
    l_shipdate + draw(i, 'd3', 30) l_receiptdate, pick(i, 'lm', ['AIR', 'MAIL', 'SHIP']) l_shipmode
    FROM range(2000) t(i)`,
};
const [single, partitioned] = [
  newSession(),
  newSession({ ...spread(1, 3), 'spark.sql.autoBroadcastJoinThreshold': -1 }),
];
for (const [name, query] of Object.entries(TABLES)) {
  const path = freshPath(`${name}.parquet`);
  await duckdb(`CREATE TABLE ${name} AS ${query}; COPY ${name} TO '${path}'`);
  for (const session of [single, partitioned]) (await session.read.parquet(path)).createOrReplaceTempView(name);
}

const QUERIES = readFileSync(new URL('tpch.sql', import.meta.url), 'utf8')
  .split(';')
  .slice(0, -1);

/** DuckDB divides decimals as doubles, and gives dates and decimals as other JavaScript types. */
function comparable(value) {
  if (value instanceof Date) return value.toISOString().slice(0, 10);
  return value === null || Number.isNaN(Number(value)) ? value : Number(value);
}

async function explained(frame) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  await frame.explain();
  const [[text]] = log.mock.calls;
  log.mockRestore();
  return text;
}

describe.each(QUERIES.map((sql, index) => [index + 1, sql]))('query %i', (_, sql) => {
  test("gives DuckDB's rows", async () => {
    const rows = (await duckdb(sql)).map((row) => row.map(comparable));
    expect(rows[0][0]).not.toBeNull();
    const expected = rows.map((row) =>
      row.map((value) => (typeof value === 'number' ? expect.closeTo(value, 5) : value)),
    );
    for (const session of [single, partitioned])
      expect((await tuples(session.sql(sql))).map((row) => row.map(comparable))).toEqual(expected);
  });

  test('has no cross join', async () => {
    expect(await explained(single.sql(sql))).not.toContain('Join inner on []');
  });
});
