import fc from 'fast-check';
import { expect, test } from 'vitest';
import { vector } from '../../src/compute/batch.js';
import { inTurn } from '../../src/operators/in-turn.js';
import { INT } from '../../src/types/data-type.js';

/** The numbers of the rows that each receiver gets. */
function deal(lengths, partitions) {
  const [partitioner, received] = [inTurn(partitions, 3), Array.from({ length: partitions }, () => [])];
  let next = 0;
  for (const length of lengths) {
    const ids = Int32Array.from({ length }, () => next++);
    const shares = partitioner({ length, columns: [vector(INT, length, ids)] });
    shares.forEach((share, index) => received[index].push(...share.columns[0].values));
  }
  return received;
}

test('every row is dealt once, and no receiver is ahead by more than a row or a sixteenth of a share', () => {
  const batches = fc.array(fc.oneof(fc.nat(3), fc.nat(200)), { maxLength: 150, size: 'max' });
  fc.assert(
    fc.property(batches, fc.integer({ min: 2, max: 9 }), (lengths, partitions) => {
      const received = deal(lengths, partitions);
      const [total, sizes] = [lengths.reduce((a, b) => a + b, 0), received.map(({ length }) => length)];
      const ids = Int32Array.from(received.flat()).sort();
      expect([ids.length, ids.every((id, row) => id === row)]).toEqual([total, true]);
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(Math.ceil(total / partitions / 16));
    }),
  );
});
