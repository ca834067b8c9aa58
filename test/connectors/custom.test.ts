import { tableFromArrays } from 'apache-arrow';
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { freshPath } from '../support/files.js';
import { failure, newSession, planOf, spread, tuples } from '../support/sessions.js';

const session = newSession();
const SCHEMA = 'id INT NOT NULL, name STRING';
const sourceOf = (read) => ({ name: 'mine', schema: SCHEMA, read });

test.each([newSession(), newSession(spread(2, 3))])(
  'a source gives objects, tuples or Arrow, and joins what is on the workers',
  async (own) => {
    const rows = await own.read.source(
      sourceOf(async function* () {
        yield [{ id: 1, name: 'a' }, [2, null]];
        yield [];
        yield tableFromArrays({ name: ['c'], id: Int32Array.of(3) });
      }),
    );
    expect(await tuples(own.range(3).join(rows, 'id', 'right').orderBy('id').select('name'))).toEqual([
      ['a'],
      [null],
      ['c'],
    ]);
    expect(await planOf(rows)).toContain('Scan custom mine [id, name]');
  },
);

test('it is told the columns that are used, may leave out the rest, and may reuse its buffers', async () => {
  const [asked, ids] = [[], new Int32Array(1)];
  const rows = await session.read.source(
    sourceOf(function* ({ columns }) {
      asked.push(columns);
      if (!columns.includes('id')) return yield [{ name: 'a' }];
      for (ids[0] = 1; ids[0] < 4; ids[0]++) yield tableFromArrays({ id: ids });
    }),
  );
  expect(await tuples(rows.select('id'))).toEqual([[1], [2], [3]]);
  expect(await tuples(rows.select('name'))).toEqual([['a']]);
  expect(await rows.count()).toBe(1);
  expect(asked).toEqual([['id'], ['name'], []]);
});

test('a limit ends the iteration', async () => {
  let closed = false;
  const endless = sourceOf(function* () {
    try {
      for (let id = 0; ; id++) yield [[id, 'x']];
    } finally {
      closed = true;
    }
  });
  expect(await (await session.read.source(endless)).take(3)).toHaveLength(3);
  await expect.poll(() => closed).toBe(true);
});

test.each([
  [
    () => [[[1, 'a']], [['x', 'b']]],
    'INVALID_ARGUMENT',
    /source mine, in the chunk after 1 rows: Row 0 has 'x' for id/,
  ],
  [() => [{ id: 1 }], 'INVALID_ARGUMENT', /A chunk must be an array of rows/],
  [() => [tableFromArrays({ id: [1] })], 'NUM_COLUMNS_MISMATCH', /source mine/],
  [() => [tableFromArrays({ id: [1.5], name: ['a'] })], 'DATATYPE_MISMATCH', /a fraction for "id"/],
  [() => JSON.parse('{'), 'CALLBACK_FAILED', /The source mine failed/],
])('a source that goes wrong is named: %#', async (read, code, message) => {
  await failure((await session.read.source(sourceOf(read))).collect(), code, message);
});

test('what is no connector is refused', async () => {
  await failure(() => session.read.source({ name: 'x', schema: SCHEMA }), 'INVALID_ARGUMENT', /the methods read/);
  await failure(() => session.range(1).write.sink(null), 'INVALID_ARGUMENT');
  await failure(() => session.range(1).write.mode('overwrite').sink(table()), 'INVALID_OPTION');
});

/** As a database would: rows and their epoch are committed together. */
function table(afterCommit = () => undefined) {
  const state = { name: 'table', rows: [], calls: [] };
  state.open = () => {
    let pending = [];
    return {
      lastEpoch: state.epoch,
      write: (batch) => pending.push(...batch.getChildAt(0)),
      commit(epoch) {
        state.calls.push('commit');
        Object.assign(state, { rows: [...state.rows, ...pending], epoch });
        pending = [];
        afterCommit(epoch);
      },
      close: () => state.calls.push('close'),
    };
  };
  return state;
}

test('a sink is committed only if the whole query succeeds', async () => {
  const [good, bad, small] = [table(), table(), newSession({ 'sluice.batchRows': 2 })];
  expect(await small.range(5).write.sink(good)).toEqual({ rowsRead: 5, rowsWritten: 5 });
  expect(good).toMatchObject({ rows: [0n, 1n, 2n, 3n, 4n], calls: ['commit', 'close'] });
  await failure(small.range(5).select(F.expr('1 / (id - 4)')).write.sink(bad), 'DIVIDE_BY_ZERO');
  expect(bad).toMatchObject({ rows: [], calls: ['close'] });
});

test('from a stream source to a sink, each row arrives once though the query fails after a commit', async () => {
  const [log, commits, checkpoint] = [[0, 1, 2, 3, 4], [], freshPath()];
  const source = {
    name: 'log',
    schema: 'n INT',
    start: () => 1,
    end: async () => log.length,
    read: (from, to) => [log.slice(from, to).map((n) => [n])],
    commit: (offset) => void commits.push(offset),
  };
  let failures = 1;
  const sink = table((epoch) => {
    if (epoch === 1 && failures-- > 0) throw new Error('lost the answer');
  });
  const run = async () => {
    const rows = await session.readStream.source(source, { maxRowsPerTrigger: 2 });
    await (
      await rows.writeStream.trigger({ availableNow: true }).option('checkpointLocation', checkpoint).sink(sink)
    ).awaitTermination();
  };
  await failure(run, 'CALLBACK_FAILED', /The sink table failed: lost the answer/);
  log.push(5);
  await run();
  expect([sink.rows, commits]).toEqual([
    [1, 2, 3, 4, 5],
    [3, 6],
  ]);
  log.length = 2;
  await failure(run, 'DATA_LOSS', /ends at offset 2, but the query has come to 6/);
});
