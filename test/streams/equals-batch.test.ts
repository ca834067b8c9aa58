// Whatever the data, the disorder, the cuts between epochs, the memory and the restarts, a stream gives the rows of the batch.
import fc from 'fast-check';
import { expect, test } from 'vitest';

import { configure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';
import { at, Rig } from '../support/streams.js';
import { DELAY_MINUTES, expectedRows, QUERIES, SCHEMA } from './queries.js';

const session = newSession();

const setUps = fc.tuple(
  fc.constantFrom(1, 1, 2),
  fc.constantFrom(1, 2, 5),
  fc.constantFrom(1, 3, 1000),
  fc.constantFrom('1b', '8k', '1g'),
);
const steps = fc.record({
  gap: fc.oneof(fc.nat(2), fc.nat(4), fc.nat(15)),
  lateBy: fc.oneof(fc.constantFrom(0, DELAY_MINUTES), fc.nat(DELAY_MINUTES)),
  key: fc.constantFrom('x', 'x', 'y', null),
  kind: fc.constantFrom('a', 'b'),
  value: fc.option(fc.integer({ min: -9, max: 9 })),
  then: fc.oneof({ weight: 12, arbitrary: fc.constant('go on') }, { weight: 5, arbitrary: fc.constant('cut') }, setUps),
});

const setUp = ([threads, partitions, batchRows, memory]) =>
  configure(session, { ...spread(threads, partitions), 'sluice.batchRows': batchRows, 'sluice.memory': memory });

test.each(Object.keys(QUERIES))(
  '%s',
  async (name) => {
    const { query } = QUERIES[name];
    const transform = (events) => query(events.withWatermark('time', `${DELAY_MINUTES} minutes`), session);
    const property = async (first, script) => {
      let now = DELAY_MINUTES;
      const events = script.map(({ gap, lateBy, key, kind, value }, id) => [
        id,
        (now += gap) - lateBy,
        key,
        kind,
        value,
      ]);
      const rows = events.map(([id, time, ...rest]) => [id, at(time), ...rest]);
      const expected = await expectedRows(name, events);

      setUp(first);
      expect(inAnyOrder(await tuples(transform(session.createDataFrame(rows, SCHEMA))))).toEqual(expected);

      const [rig, output] = [await new Rig(session, SCHEMA, transform).start(), []];
      for (const [index, { then }] of script.entries()) {
        rig.input.next(rows[index]);
        if (then !== 'go on') output.push(...(await rig.add()));
        if (Array.isArray(then)) await rig.restart(setUp(then));
      }
      output.push(...(await rig.drain()));
      expect(inAnyOrder(output)).toEqual(expected);
      expect(rig.total('lateRows')).toBe(0);
    };
    const numRuns = Number(process.env.SLUICE_RUNS ?? 5);
    await fc.assert(fc.asyncProperty(setUps, fc.array(steps, { minLength: 1, maxLength: 50, size: 'max' }), property), {
      numRuns,
      endOnFailure: true,
    });
  },
  600_000,
);
