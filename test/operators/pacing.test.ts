// Operators alone, with no plan and no thread: credit, order and cancellation.
import { setTimeout as sleep } from 'node:timers/promises';
import { lastValueFrom, map, Subject, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { countReducer } from '../../src/compute/accumulators/count.js';
import { input } from '../../src/compute/codegen/formula.js';
import { datumAt, vectorOf } from '../../src/compute/datum.js';
import { NO_STATE } from '../../src/operators/state.js';
import { aggregate, partialAggregate } from '../../src/operators/aggregate.js';
import { receive } from '../../src/operators/channel.js';
import { emit, fromBatches } from '../../src/operators/emit.js';
import { align, byKey, exchange } from '../../src/operators/exchange.js';
import { limit } from '../../src/operators/limit.js';
import { project } from '../../src/operators/project.js';
import { Reader } from '../../src/operators/pull.js';
import { Credit } from '../../src/operators/stream.js';
import { PostOffice } from '../../src/runtime/post-office.js';
import { BIGINT, INT } from '../../src/types/data-type.js';

const KEY = input(INT, 0);
const batchOf = (...values) => ({ length: values.length, columns: [vectorOf(INT, values)] });
const rows = (...values) => ({ kind: 'batch', batch: batchOf(...values) });
const watermark = (time) => ({ kind: 'watermark', time });
const barrier = (epoch) => ({ kind: 'barrier', epoch });

function label({ element: { kind, batch, time, epoch } }) {
  if (kind !== 'batch') return `${kind} ${time ?? epoch}`;
  return Array.from({ length: batch.length }, (_, row) =>
    batch.columns.map((column) => datumAt(column, row)).join(':'),
  ).join();
}
const labels = (stream) => lastValueFrom(stream.pipe(map(label), toArray()));

function endless() {
  const source = { made: 0, closed: false };
  source.stream = fromBatches(function* () {
    try {
      for (;;) yield batchOf(source.made++, 1, 2, 3);
    } finally {
      source.closed = true;
    }
  });
  return source;
}

/** The receiving ends of a keyed exchange from one sender. */
function shuffled(stream, partitions, windowBytes) {
  const post = new PostOffice(0, () => undefined);
  post.open(1);
  const names = Array.from({ length: partitions }, (_, index) => `to ${index}`);
  stream
    .pipe(
      exchange(
        names.map((name) => post.senderPort(1, name, 0)),
        windowBytes,
        byKey([KEY], partitions),
      ),
    )
    .subscribe();
  return names.map((name) => receive(post.receiverPort(1, name, 0)));
}

test('a source makes a batch only when the last is dealt with', async () => {
  const source = endless();
  const reader = new Reader(source.stream.pipe(project([KEY]), limit(1e9)));
  for (let count = 0; count < 3; count++) await reader.next();
  await sleep(30);
  expect(source).toMatchObject({ made: 3, closed: false });
  reader.close();
  await expect.poll(() => source.closed).toBe(true);
});

test('one slow receiver holds the sender back, and closing all receivers stops it', async () => {
  const source = endless();
  const [fast, slow] = shuffled(source.stream, 2, 5000);
  const [subscription, reader] = [fast.subscribe(), new Reader(slow)];
  await reader.next();
  await sleep(50);
  expect(source.made).toBeLessThan(20);
  reader.close();
  await expect.poll(() => source.made).toBeGreaterThan(100);
  subscription.unsubscribe();
  await expect.poll(() => source.closed).toBe(true);
});

test('an exchange keeps a key on one receiver, and sends watermarks and barriers to all, behind the rows', async () => {
  const keys = [1, 2, 3, 4, 5, 6, 7, 8];
  const outputs = shuffled(emit([rows(...keys), watermark(5), rows(...keys), barrier(0)]), 2, 1);
  const received = await Promise.all(outputs.map(labels));
  for (const seen of received) expect(seen).toEqual([seen[0], 'watermark 5', seen[0], 'barrier 0']);
  expect(received.flatMap(([first]) => first.split(',').map(Number)).sort()).toEqual(keys);
});

test('the watermark of several inputs is the least, and no row overtakes a barrier', async () => {
  const [slow, seen] = [new Subject(), []];
  align([emit([watermark(9), rows(1), barrier(0), rows(2)]), slow]).subscribe((message) => seen.push(label(message)));
  await expect.poll(() => seen).not.toEqual([]);
  await sleep(30);
  expect(seen).toEqual(['1']);
  for (const element of [watermark(4), rows(3), watermark(12), barrier(0)])
    slow.next({ element, credit: new Credit() });
  await expect.poll(() => seen).toHaveLength(6);
  expect(seen).toEqual(['1', 'watermark 4', '3', 'watermark 9', 'barrier 0', '2']);
});

test('a partial aggregate holds nothing across a barrier, and a final one emits at the end of time', async () => {
  const counting = {
    keys: [KEY],
    reducers: [{ reducer: countReducer(), stateType: BIGINT, input: KEY }],
    batchRows: 10,
  };
  const partial = emit([rows(1, 1, 2), barrier(0), rows(2), watermark(Infinity), barrier(1)]).pipe(
    partialAggregate(counting),
  );
  const end = ['watermark Infinity', 'barrier 1'];
  const final = aggregate({
    ...counting,
    reducers: [{ reducer: countReducer(), stateType: BIGINT, input: input({ kind: 'bigint' }, 1) }],
    method: 'merge',
    emits: 'append',
    deadlines: [],
  })(NO_STATE);
  expect(await labels(emit([rows(1, 1, 2), barrier(0)]).pipe(partialAggregate(counting)))).toEqual([
    '1:2,2:1',
    'barrier 0',
  ]);
  expect(await labels(partial.pipe(final))).toEqual(['barrier 0', '1:2,2:2', ...end]);
});
