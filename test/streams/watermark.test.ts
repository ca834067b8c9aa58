import { expect, test } from 'vitest';
import { clockName, originOf, WatermarkKeeper } from '../../src/runtime/streaming/watermark.js';

function keeperWith(times, policy = {}) {
  const keeper = new WatermarkKeeper([{ column: 't', delay: 5, sources: ['s'] }], {
    idleTimeout: 100,
    advanceWhenQuiet: Infinity,
    ...policy,
  });
  keeper.update([
    Object.fromEntries(
      Object.entries(times).map(([name, time]) => [clockName('t', originOf('s', name)), { time, strays: [] }]),
    ),
  ]);
  /** The watermark at a moment when each partition has this much waiting. */
  const at = (now, waiting, end) => {
    const statuses = [
      { source: 's', end, partitions: Object.entries(waiting).map(([name, lag]) => ({ name, taken: 0, lag })) },
    ];
    keeper.observe(statuses, now);
    return keeper.next(statuses, now);
  };
  return { keeper, at };
}

test('the slowest partition sets the watermark, for as long as it has input', () => {
  const { at } = keeperWith({ a: 900, b: 200 });
  expect(at(0, { a: 1, b: 1 })).toEqual({ time: 195, heldBackBy: 'b' });
  expect(at(5000, { a: 1, b: 1 })).toEqual({ time: 195, heldBackBy: 'b' });
  expect(at(5099, { a: 1, b: 0 })).toEqual({ time: 195, heldBackBy: 'b' });
  expect(at(5100, { a: 1, b: 0 })).toEqual({ time: 895, heldBackBy: null });
});

test('an empty partition is waited for, except by a run that takes only what is there', () => {
  expect(keeperWith({ a: 900 }).at(0, { a: 1, b: 0 })).toEqual({ time: -Infinity, heldBackBy: 'b' });
  expect(keeperWith({ a: 900 }).at(0, { a: 1, b: 0 }, 'frozen')).toEqual({ time: 895, heldBackBy: null });
});

test('an outage makes no partition idle', () => {
  const { keeper, at } = keeperWith({ a: 900, b: 200 });
  at(0, { a: 1, b: 1 });
  keeper.excuse(5000);
  expect(at(5050, { a: 1, b: 0 }).time).toBe(195);
});
