import fc from 'fast-check';
import { functions as F, Window } from 'sluice';
import { expect, test } from 'vitest';
import { inAnyOrder, newSession, planOf, tuples } from '../support/sessions.js';
import { TYPES, VALUES } from '../support/values.js';

const [session, plain] = [newSession({ 'sluice.batchRows': 16 }), newSession({ 'sluice.optimizer.enabled': false })];

const keys = fc
  .constantFrom(...TYPES)
  .chain((type) =>
    fc.tuple(fc.constant(type), fc.array(fc.option(VALUES[type]), { minLength: 1, maxLength: 30, size: 'max' })),
  );

test('the top rows of each group are those that a whole window gives', () =>
  fc.assert(
    fc.asyncProperty(
      keys,
      fc.constantFrom('row_number', 'rank', 'dense_rank'),
      fc.constantFrom('ASC', 'DESC', 'ASC NULLS LAST', 'DESC NULLS FIRST', 'DESC, id DESC'),
      fc.constantFrom('n <= 3', 'n < 3', 'n = 2', '4 > n', 'n IN (1, 4)', 'n BETWEEN 2 AND 3', 'id > 9 AND n <= 2L'),
      fc.constantFrom('', 'PARTITION BY g'),
      async ([type, values], rank, order, bound, groups) => {
        const rows = Array.from({ length: 90 }, (_, id) => [id % 4 || null, values[(id * 7) % values.length], id]);
        const [limited, whole] = [session, plain].map((own) =>
          own
            .createDataFrame(rows, `g INT, x ${type}, id INT`)
            .selectExpr('id', `${rank}() OVER (${groups} ORDER BY x ${order}) AS n`)
            .filter(bound),
        );
        expect(await planOf(limited)).toContain('WindowGroupLimit');
        expect(await tuples(limited)).toEqual(await tuples(whole));
      },
    ),
    { numRuns: 60 },
  ));

test('a function that reads later rows keeps them', async () => {
  const window = Window.orderBy('id');
  const frame = session.range(50).select(F.rank().over(window).alias('n'), F.lead('id', 30).over(window));
  expect(await tuples(frame.filter(F.col('n').eq(1)))).toEqual([[1, 30n]]);
});

test.each(['64k', '1g'])('rows that keep taking the lead are right with %s of memory', async (memory) => {
  const frame = newSession({ 'sluice.memory': memory, 'sluice.batchRows': 4096 })
    .range(150_000)
    .withColumn('n', F.expr('row_number() OVER (PARTITION BY id % 2 ORDER BY id DESC)'));
  expect(inAnyOrder(await tuples(frame.filter('n = 2').select('id')))).toEqual([[149_996n], [149_997n]]);
});
