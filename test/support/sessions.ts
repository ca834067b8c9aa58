import { Session, SluiceError } from 'sluice';
import { afterAll, expect, vi } from 'vitest';

const sessions = [];
afterAll(() => Promise.all(sessions.map((session) => session.stop())));

export function newSession(config = {}) {
  const session = Session.builder().master('local').config(config).create();
  sessions.push(session);
  return session;
}

/** Spreads even the smallest input over threads and partitions. */
export const spread = (threads, partitions) => ({
  'spark.master': `local[${threads}]`,
  'sluice.minBytesPerThread': 0,
  'spark.sql.files.minPartitionNum': partitions,
  'spark.sql.shuffle.partitions': partitions,
});

const DEFAULT_BATCH_ROWS = newSession().conf.get('sluice.batchRows');

/** The ways to run a query, none of which may change its result. */
export const SWEEP = [1, 3].flatMap((threads) =>
  [1, 3].flatMap((partitions) =>
    [1, 4, DEFAULT_BATCH_ROWS].map((batchRows) => ({
      label: `${threads} threads, ${partitions} partitions, ${batchRows}-row batches`,
      config: { ...spread(threads, partitions), 'sluice.batchRows': batchRows },
    })),
  ),
);

export function configure(session, config) {
  for (const [key, value] of Object.entries(config)) session.conf.set(key, value);
  return session;
}

export async function tuples(frame) {
  return (await (await frame).collect()).map((row) => Object.values(row));
}

/** Rows in one order, for results whose order is not defined. */
export function inAnyOrder(rows) {
  const keyOf = (row) => JSON.stringify(row, (_, value) => (typeof value === 'object' ? value : String(value)));
  return rows
    .map((row) => [keyOf(row), row])
    .sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))
    .map(([, row]) => row);
}

/** Expects an action to fail with this code, and gives the error. */
export async function failure(action, code, message = /./) {
  let error;
  try {
    await (typeof action === 'function' ? action() : action);
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(SluiceError);
  expect({ code: error.code, message: error.message }).toEqual({ code, message: expect.stringMatching(message) });
  return error;
}

/** What `explain` prints. */
export async function planOf(frame) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  await frame.explain();
  const [[text]] = log.mock.calls;
  log.mockRestore();
  return text;
}
