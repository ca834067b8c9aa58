import fc from 'fast-check';
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { newSession, tuples } from '../support/sessions.js';
import { schemaOf, TYPES, VALUES } from '../support/values.js';

const session = newSession();

function compare(a, b, type) {
  if (type === 'string' || type === 'binary') return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (type.startsWith('decimal')) [a, b] = [a, b].map((text) => BigInt(text.replace('.', '')));
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

const prefixed = fc.string({ unit: fc.constantFrom('\0', 'a', 'aaa', 'é'), maxLength: 5 });

/** Few values, so that runs of equal keys are long, or many. */
const key = fc.constantFrom(...TYPES, 'string').chain((type) =>
  fc.record({
    type: fc.constant(type),
    values: fc.array(fc.option(type === 'string' ? fc.oneof(VALUES.string, prefixed, prefixed) : VALUES[type]), {
      minLength: 1,
      maxLength: 60,
      size: 'max',
    }),
    few: fc.boolean(),
    descending: fc.boolean(),
    nulls: fc.constantFrom('first', 'last'),
  }),
);

test('many rows come in the order of a plain stable sort', () =>
  fc.assert(
    fc.asyncProperty(fc.array(key, { minLength: 1, maxLength: 3 }), async (keys) => {
      const pick = ({ values, few }, row, index) =>
        values[((row * (7 + 6 * index)) % 61) % Math.min(values.length, few ? 3 : 99)];
      const rows = Array.from({ length: 900 }, (_, row) => [...keys.map((own, index) => pick(own, row, index)), row]);
      const order = (a, b) =>
        keys.reduce((found, { type, descending, nulls }, index) => {
          const byNull = (Number(b[index] === null) - Number(a[index] === null)) * (nulls === 'first' ? 1 : -1);
          return found || byNull || (a[index] === null ? 0 : compare(a[index], b[index], type) * (descending ? -1 : 1));
        }, 0);
      const frame = session.createDataFrame(rows, `${schemaOf(keys.map(({ type }) => type))}, row INT`);
      const sorted = frame.orderBy(
        keys.map(({ descending, nulls }, index) => F.col(`c${index}`)[descending ? 'desc' : 'asc']({ nulls })),
      );
      expect((await tuples(sorted.select('row'))).flat()).toEqual(rows.toSorted(order).map((row) => row.at(-1)));
    }),
    { numRuns: 100 },
  ));
