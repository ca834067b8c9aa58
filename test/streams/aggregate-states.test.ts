// Every kind of state goes through a checkpoint, between threads, and on taking in rows after it has been read.
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { configure, failure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';
import { Rig } from '../support/streams.js';
import { ROWS, SCHEMA, summary } from './aggregate-states.js';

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
});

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
