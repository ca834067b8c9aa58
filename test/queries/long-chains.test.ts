import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { newSession, spread, tuples } from '../support/sessions.js';

test.each([
  ['one thread', {}],
  ['workers', spread(2, 2)],
])('a column can be replaced hundreds of times on %s, and the rows keep their order', async (_, config) => {
  const id = F.col('id');
  let frame = newSession(config).range(3);
  for (let step = 0; step < 700; step++) frame = frame.withColumn('id', F.when(id.gt(0), id.plus(1)).otherwise(id));
  expect(await tuples(frame)).toEqual([[0n], [701n], [702n]]);
});

test('each alias of a select list can use the one before it twice', async () => {
  const items = Array.from({ length: 14 }, (_, step) => `if(c${step} > 0, c${step} + 1, 0) AS c${step + 1}`);
  const frame = newSession().sql(`SELECT c7, c14 FROM (SELECT id AS c0, ${items.join(', ')} FROM range(2))`);
  expect(await tuples(frame)).toEqual([
    [0n, 0n],
    [8n, 15n],
  ]);
});
