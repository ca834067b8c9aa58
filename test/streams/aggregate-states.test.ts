// Every kind of state goes through a checkpoint, between threads, and on taking in rows after it has been read.
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { configure, failure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';
import { Rig } from '../support/streams.js';

const SCHEMA = 'id INT, key STRING, x BIGINT, text STRING';
const ROWS = Array.from({ length: 90 }, (_, id) => [
  id,
  'abc'[id % 3],
  id % 7 === 0 ? null : BigInt((id * id) % 23),
  id % 5 === 0 ? null : `é${(id * 31) % 17}`,
]);
const CALLS = [
  'try_sum(x)',
  'count_if(x > 9)',
  'min(x)',
  'max(array(x, id))',
  'first(key)',
  'last(key, true)',
  'max_by(text, id)',
  'bool_or(x = 3)',
  'bit_xor(x)',
  'round(stddev(x), 6)',
  'round(kurtosis(x), 6)',
  'round(corr(x, id), 6)',
  'sort_array(collect_list(text))',
  'sort_array(collect_set(text))',
  'median(x)',
  'percentile_approx(x, array(0.1, 0.9))',
  'mode(text)',
  'approx_count_distinct(id)',
];

const summary = (rows) => rows.groupBy('key').agg(...CALLS.map((call) => F.expr(call)));
const complete = (writer) => writer.outputMode('complete').option('allowUnboundedState', true);

test('a stream that is restarted gives the aggregates of the batch', async () => {
  const session = newSession(spread(1, 1));
  const rig = await new Rig(session, SCHEMA, summary, complete).start();
  for (let end = 15; end <= ROWS.length; end += 15) {
    const expected = await tuples(summary(session.createDataFrame(ROWS.slice(0, end), SCHEMA)));
    const output = await rig.add(...ROWS.slice(end - 15, end));
    expect(inAnyOrder(output.slice(-3))).toEqual(inAnyOrder(expected));
    if (end % 30 === 0) await rig.restart(configure(session, spread(2, end / 15)));
  }
}, 60_000);

test.each([
  ['approx_count_distinct(x)', 'approx_count_distinct(x, 0.01)'],
  ['percentile_approx(x, 0.5)', 'percentile_approx(x, 0.5, 100)'],
  ['first(x)', 'first(x, true)'],
])('the checkpoint of %s does not serve %s', async (before, after) => {
  const aggregating = (call) => (rows) => rows.agg(F.expr(call).alias('result'));
  const rig = await new Rig(newSession(), SCHEMA, aggregating(before), complete).start();
  await rig.add(...ROWS);
  rig.transform = aggregating(after);
  await failure(rig.restart(), 'INCOMPATIBLE_CHECKPOINT');
});
