// The approximate aggregates keep their promises however the rows are ordered and split.
import { expect, test } from 'vitest';
import { newSession, spread, tuples } from '../support/sessions.js';

const COUNT = 100_003;
/** Each gives every number below `COUNT` once, which is prime, so a value is its own rank. */
const ORDERS = ['id', `${COUNT - 1} - id`, `id * 7919 % ${COUNT}`];
const FRACTIONS = Array.from({ length: 41 }, (_, step) => step / 40);

test.each(ORDERS.flatMap((order) => [1, 13].map((partitions) => [order, partitions])))(
  'percentile_approx of %s in %i partitions is within its accuracy',
  async (order, partitions) => {
    const session = newSession({ ...spread(1, partitions), 'sluice.batchRows': 500 });
    for (const accuracy of [10, 300, 10_000]) {
      const query = `SELECT percentile_approx(${order}, array(${FRACTIONS}), ${accuracy}) FROM range(${COUNT})`;
      const [[found]] = await tuples(session.sql(query));
      const errors = found.map((value, at) => Math.abs(Number(value) + 1 - Math.ceil(FRACTIONS[at] * COUNT)));
      expect(Math.max(...errors)).toBeLessThanOrEqual(COUNT / accuracy);
    }
  },
);

test.each([30, 450, 1000, 2000, 20_000])('approx_count_distinct of %i values is unbiased', async (size) => {
  const [[mean, deviation]] = await tuples(
    newSession(spread(1, 3)).sql(`SELECT avg(n / ${size}), stddev(n / ${size}) FROM (
      SELECT approx_count_distinct(id) AS n FROM range(${50 * size}) GROUP BY id % 50)`),
  );
  expect(Math.abs(mean - 1)).toBeLessThan(0.02);
  expect(deviation).toBeLessThan(0.06);
});
