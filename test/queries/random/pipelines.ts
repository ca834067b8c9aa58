// Random queries over long tables. Their joins match a row about once, so their batches stay long without multiplying.
import { aggregate, windowFunction } from './aggregates.js';
import { condition, dependent, expression } from './expressions.js';
import { columnsFor, someKinds } from './relations.js';

const sometimes = (salt, sql) => `CASE WHEN hash(i, ${salt}) % 9 > 0 THEN ${sql} END`;
const among = (salt, count) => `(hash(i, ${salt}) % ${count})::INT`;

/** As DuckDB makes them from a row's number. Fractions are quarters, so that their sums are exact in any order. */
const COLUMNS = [
  { name: 'k', kind: 'number', value: sometimes(1, `${among(2, 5)} - 1`) },
  { name: 'n', kind: 'number', value: `${among(3, 3000)}::BIGINT` },
  { name: 'x', kind: 'number', value: sometimes(4, `${among(5, 40)} / 4 - 3`) },
  { name: 'price', kind: 'number', value: sometimes(6, `(${among(7, 40)} / 4 - 3)::DECIMAL(9, 2)`) },
  { name: 's', kind: 'text', value: sometimes(8, `['a', 'b', 'ab', 'B', 'é', ''][1 + ${among(9, 6)}]`) },
  { name: 'word', kind: 'text', value: sometimes(10, `translate(bin(${among(11, 400)}), '01', 'ab')`) },
  { name: 'label', kind: 'text', value: "translate(reverse(bin(i)), '01', 'ab')" },
  { name: 'f', kind: 'truth', value: sometimes(12, `${among(13, 2)} = 0`) },
];

/** The ids of `dense` are in order, and those of `sparse` are scattered and repeat. */
export const LONG_TABLES = Object.entries({
  dense: [6000, 'i'],
  sparse: [5000, sometimes(14, among(15, 7000))],
  lookup: [400, 'i'],
}).map(([name, [rows, id]]) => ({
  name,
  sql: `SELECT ${id} AS id, ${COLUMNS.map(({ name, value }) => `${value} AS ${name}`)} FROM range(${rows}) t(i)`,
}));

const named = (alias, columns) => columns.map(({ name, kind }) => ({ sql: `${alias}.${name}`, kind }));

function source(random) {
  const table = (alias) => `${random.pick(LONG_TABLES).name} ${alias}`;
  const from = { sql: table('t0'), columns: named('t0', COLUMNS) };
  for (const alias of random.list(0, 2, (index) => `t${index + 1}`)) {
    const kind = random.pick(['JOIN', 'JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN', 'SEMI JOIN', 'ANTI JOIN']);
    const [mine, its] = random.pick([
      ['id', 'id'],
      ['n', 'id'],
      ['n % 400', 'id'],
      ['label', 'label'],
    ]);
    const columns = [...from.columns, ...named(alias, COLUMNS)];
    const further = random.maybe(20, 'further', () => ` AND ${dependent(random, 'truth', columns)}`);
    from.sql += ` ${kind} ${table(alias)} ON t0.${mine} = ${alias}.${its}${further}`;
    if (!/SEMI|ANTI/.test(kind)) from.columns = columns;
  }
  return from;
}

function step(random, from) {
  const [{ columns }, kinds] = [from, someKinds(random)];
  const where = random.maybe(40, 'WHERE', () => ` WHERE ${condition(random, { columns })}`);
  const select = (items, rest = '', distinct = '') => {
    const list = items.map(({ sql }, index) => `${sql} AS c${index}`);
    return {
      sql: `(SELECT ${distinct}${list} FROM ${from.sql}${where}${rest}) t`,
      columns: named('t', columnsFor(items.map(({ kind }) => kind))),
    };
  };
  const kept = random.shuffled(columns).slice(0, random.between(1, 3));
  const each = (make) => kinds.map((kind, index) => ({ sql: make(kind, index), kind }));
  const computed = () => [...kept, ...each((kind) => expression(random, kind, { columns }))];
  const totals = () => each((kind) => aggregate(random, kind, columns));
  return random.oneOf({
    projection: () => select(computed()),
    DISTINCT: () => select(computed(), '', 'DISTINCT '),
    'GROUP BY': () => select([...kept, ...totals()], ` GROUP BY ${kept.map(({ sql }) => sql)}`),
    total: () => select(totals()),
    window: () => select([...kept, ...each((kind, index) => windowFunction(random, kind, columns, index === 0))]),
  });
}

export function pipeline(random) {
  let from = source(random);
  for (let steps = random.between(1, 2); steps > 0; steps--) from = step(random, from);
  const results = from.columns.map(({ sql, kind }) => (kind === 'number' ? `CAST(${sql} AS DOUBLE)` : sql));
  return `SELECT ${results.map((sql, index) => `${sql} AS c${index}`)} FROM ${from.sql}`;
}
