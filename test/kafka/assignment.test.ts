import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Assignment } from '../../connectors/kafka/read/assignment.js';

const deal = (assignment, sizes, count) =>
  assignment
    .deal(
      sizes.map((to, partition) => ({ topic: 't', id: '', partition, from: 0, to })),
      count,
    )
    .map((task) => task.map(({ partition }) => partition).sort());

test('each partition goes to exactly one task, whatever came before', () => {
  const epoch = fc.tuple(fc.array(fc.nat(100_000), { maxLength: 9 }), fc.integer({ min: 1, max: 5 }));
  fc.assert(
    fc.property(fc.array(epoch), (epochs) => {
      const assignment = new Assignment();
      for (const [sizes, count] of epochs) {
        const tasks = deal(assignment, sizes, count);
        expect([tasks.length, tasks.flat().sort()]).toEqual([count, [...sizes.keys()]]);
      }
    }),
  );
});

test('partitions stay put until a move shortens the epoch', () => {
  const assignment = new Assignment();
  const spread = [
    [0, 2],
    [1, 3],
  ];
  expect(deal(assignment, [0, 0, 0, 0], 2)).toEqual(spread);
  expect(deal(assignment, [90, 0, 70, 0], 2)).toEqual(spread);
  expect(deal(assignment, [52_000, 48_000, 51_000, 49_000], 2)).toEqual(spread);
  expect(deal(assignment, [90_000, 10_000, 30_000, 10_000], 2)).toEqual([[0], [1, 2, 3]]);
});
