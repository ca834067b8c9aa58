// Aggregates over frames, against a twin that lists each row's frame and works it out from scratch.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { configure, newSession, spread, tuples } from '../support/sessions.js';

const session = newSession();

const present = (frame) => frame.map(({ x }) => x).filter((x) => x !== null);
const ascending = (frame) => present(frame).sort((a, b) => a - b);
const total = (values) => values.reduce((sum, x) => sum + x, 0);
const ofSome = (compute) => (frame) => (present(frame).length === 0 ? null : compute(ascending(frame), frame));
const mean = (values) => total(values) / values.length;
const timesOf = (values, x) => values.filter((other) => other === x).length;

const TWINS = {
  'count(*)': (frame) => frame.length,
  'count(x)': (frame) => present(frame).length,
  'sum(x)': ofSome(total),
  'sum(x / 4)': ofSome((values) => total(values) / 4),
  'sum(x) FILTER (WHERE x > 0)': (frame) => total(present(frame).filter((x) => x > 0)) || null,
  'avg(x)': ofSome(mean),
  'min(x)': ofSome((values) => values[0]),
  'max(CAST(x + 50 AS STRING))': ofSome((values) => String(values.at(-1) + 50)),
  'max_by(id, x * 1000 + id)': ofSome((values, frame) =>
    Math.max(...frame.filter(({ x }) => x === values.at(-1)).map(({ id }) => id)),
  ),
  'bit_xor(x)': ofSome((values) => values.reduce((bits, x) => bits ^ x)),
  'var_pop(x)': ofSome((values) => mean(values.map((x) => (x - mean(values)) ** 2))),
  'percentile(x, 0.5)': ofSome((values) => (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2),
  'percentile_approx(x, 0.25)': ofSome((values) => values[Math.ceil(values.length / 4) - 1]),
  'mode(x)': ofSome((values) => values.reduce((best, x) => (timesOf(values, x) > timesOf(values, best) ? x : best))),
};

/** These need an order without ties. */
const ORDERED_TWINS = {
  'first(x)': (frame) => frame.at(0)?.x ?? null,
  'last(x, true)': (frame) => present(frame).at(-1) ?? null,
  'nth_value(x, 3) IGNORE NULLS': (frame) => present(frame).at(2) ?? null,
  'collect_list(x)': present,
};

const edgeSql = (offset) =>
  offset === 0
    ? 'CURRENT ROW'
    : `${Number.isFinite(offset) ? Math.abs(offset) : 'UNBOUNDED'} ${offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`;

function framesOf(rows, { unit, edges: [from, to], descending, nullsFirst }) {
  const place = ({ key }) => (key === null ? (nullsFirst ? -1e6 : 1e6) : descending ? -key : key);
  const sorted = rows.toSorted((a, b) => place(a) - place(b) || a.id - b.id);
  return rows.map((row) => {
    const partition = sorted.filter(({ part }) => part === row.part);
    const here = partition.indexOf(row);
    // Nothing is added to a null key: its frame's edges are those of its peers.
    const limit = (offset) => place(row) + (row.key === null && Number.isFinite(offset) ? 0 : offset);
    return partition.filter((other, at) =>
      unit === 'ROWS' ? at >= here + from && at <= here + to : place(other) >= limit(from) && place(other) <= limit(to),
    );
  });
}

const small = (size) => fc.option(fc.integer({ min: -size, max: size }), { freq: 6 });
const offsets = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -90, max: 90 }));
const tables = fc
  .array(fc.record({ part: fc.constantFrom('a', 'a', 'a', 'a', 'é', null), key: small(40), x: small(9) }), {
    maxLength: 200,
    size: 'max',
  })
  .map((rows) => rows.map((row, id) => ({ id, ...row })));
const windows = fc.record({
  unit: fc.constantFrom('ROWS', 'RANGE'),
  edges: fc
    .tuple(fc.option(offsets, { nil: -Infinity, freq: 4 }), fc.option(offsets, { nil: Infinity, freq: 4 }))
    .map((edges) => edges.sort((a, b) => a - b)),
  descending: fc.boolean(),
  nullsFirst: fc.boolean(),
});

/** Rounds away the last digits of doubles, on a scale where no plain fraction falls on a half. */
const comparable = (value) =>
  typeof value === 'number' || typeof value === 'bigint' ? Math.round(Number(value) * Math.PI * 1e6) + 0 : value;

test('every aggregate over any frame', async () => {
  const property = async (rows, window, partitions, batchRows) => {
    configure(session, { ...spread(1, partitions), 'sluice.batchRows': batchRows });
    session.createDataFrame(rows, 'id INT, part STRING, key INT, x INT').createOrReplaceTempView('t');
    const { unit, edges, descending, nullsFirst } = window;
    const twins = unit === 'ROWS' ? { ...TWINS, ...ORDERED_TWINS } : TWINS;
    const order = `key ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}${unit === 'ROWS' ? ', id' : ''}`;
    const calls = Object.keys(twins).map((call, index) => `${call} OVER w AS c${index}`);
    const actual = await tuples(
      session.sql(`SELECT id, ${calls.join(', ')} FROM t
        WINDOW w AS (PARTITION BY part ORDER BY ${order} ${unit} BETWEEN ${edges.map(edgeSql).join(' AND ')}) ORDER BY id`),
    );
    const expected = framesOf(rows, window).map((frame, id) => [
      id,
      ...Object.values(twins).map((twin) => twin(frame)),
    ]);
    expect(actual.map((row) => row.map(comparable))).toEqual(expected.map((row) => row.map(comparable)));
  };
  await fc.assert(fc.asyncProperty(tables, windows, fc.constantFrom(1, 3), fc.constantFrom(7, 1000), property), {
    seed: 11,
    numRuns: 100,
  });
});

test.each([
  'UNBOUNDED PRECEDING AND CURRENT ROW',
  'CURRENT ROW AND UNBOUNDED FOLLOWING',
  '50000 PRECEDING AND 20000 FOLLOWING',
])(
  'a long frame is not read again for each row: %s',
  async (frame) => {
    const calls = ['sum(x)', 'sum(id)', 'min(x)', 'last(x)', 'stddev(x)', 'percentile(x, 0.5)', 'mode(x)'];
    const query = `SELECT ${calls.map((_, index) => `count(c${index})`).join(', ')} FROM (
      SELECT ${calls.map((call, index) => `${call} OVER w AS c${index}`).join(', ')}
      FROM (SELECT id, id * 7919 % 100003 / 8 AS x FROM range(150000)) WINDOW w AS (ORDER BY id ROWS BETWEEN ${frame}))`;
    const [counts] = await tuples(newSession().sql(query));
    expect(Math.min(...counts.map(Number))).toBeGreaterThanOrEqual(149_999);
  },
  30_000,
);
