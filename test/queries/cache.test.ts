import { setTimeout } from 'node:timers/promises';
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { newSession, tuples } from '../support/sessions.js';

test('cancelling the query that fills a cache stops it, and one that waits for the cache takes over', async () => {
  let [calls, firstRowCalls] = [0, 0];
  const slow = F.udf(async (id) => {
    calls++;
    if (id === 0n) firstRowCalls++;
    if (firstRowCalls === 1) await setTimeout(20);
    return id;
  }, 'bigint');
  const cached = newSession().range(5000).select(slow('id')).cache();
  const subscription = cached.toObservable().subscribe();
  await expect.poll(() => calls).toBeGreaterThan(0);
  const waiting = cached.count();
  subscription.unsubscribe();
  expect(await waiting).toBe(5000);
  expect(firstRowCalls).toBe(2);
  expect(calls).toBeLessThan(10_000);
});

test('a subquery that reads its outer rows twice sees the same rows both times', async () => {
  const session = newSession();
  let next = 0;
  session.udf.register('ticket', () => next++, 'int');
  const sql =
    'SELECT n, (SELECT count(*) FROM range(9) WHERE id < n) FROM (SELECT ticket(id) AS n FROM range(3)) ORDER BY n';
  expect(await tuples(session.sql(sql))).toEqual([
    [0, 0n],
    [1, 1n],
    [2, 2n],
  ]);
});
