import { createRequire } from 'node:module';
import fc from 'fast-check';
import { compressSync } from 'snappy';
import { expect, test } from 'vitest';
import { COMPRESSIONS, expandRecords, loadRecordCodec } from '../../connectors/kafka/records/compression.js';
import { crc32c } from '../../connectors/kafka/records/crc32c.js';
import { appendVarint, varintBytes } from '../../connectors/kafka/records/encode-batch.js';
import { LogSlice } from '../../connectors/kafka/records/log-slice.js';
import { RecordIndex, Varints } from '../../connectors/kafka/records/record-index.js';
import { ByteBuffer } from '../../src/compute/bytes.js';

// kafkajs's encoders are the second opinion.
const require = createRequire(import.meta.url);
const Encoder = require('kafkajs/src/protocol/encoder');
const Record = require('kafkajs/src/protocol/recordBatch/record/v0');
const { RecordBatch } = require('kafkajs/src/protocol/recordBatch/v0');
const slowCrc = require('kafkajs/src/protocol/recordBatch/crc32C');

async function batchOf(firstOffset, values, lastOffsetDelta = values.length - 1) {
  const records = values.map((value, offsetDelta) => Record({ offsetDelta, value }));
  return (await RecordBatch({ firstOffset, lastOffsetDelta, records })).buffer;
}

function sliceOf(bytes, from) {
  return new LogSlice(bytes, from, []);
}

function readUpTo(slice, to) {
  const index = new RecordIndex(false);
  slice.readInto(index, to, 1000);
  return Array.from({ length: index.count }, (_, row) => [
    index.offsets[row],
    Buffer.from(index.data.bytes.subarray(index.valueStarts[row], index.valueEnds[row])).toString(),
  ]);
}

test('CRC-32C gives its check value, and agrees with a table at every length around the folding', () => {
  expect(crc32c(Buffer.from('123456789')) >>> 0).toBe(0xe3069283);
  const noise = Buffer.from(fc.sample(fc.nat(255), 100_003));
  const lengths = [0, 3340, 6680].flatMap((start) => Array.from({ length: 50 }, (_, extra) => start + extra));
  for (const length of [noise.length, ...lengths]) {
    const bytes = noise.subarray(noise.length - length);
    expect([length, crc32c(bytes) >>> 0]).toEqual([length, slowCrc(bytes) >>> 0]);
  }
});

test('varints are written and read as kafkajs writes them', () => {
  const sized = (bits) =>
    fc.integer({ min: 0, max: bits }).chain((used) => fc.integer({ min: -(2 ** used), max: 2 ** used - 1 }));
  fc.assert(
    fc.property(sized(30), sized(48), (int, long) => {
      const [expected, out] = [new Encoder().writeVarInt(int).buffer, new ByteBuffer(0)];
      appendVarint(out, int);
      expect([[...out.view()], varintBytes(int), new Varints(expected).int()]).toEqual([
        [...expected],
        expected.length,
        int,
      ]);
      expect(new Varints(new Encoder().writeVarLong(long).buffer).long()).toBe(long);
    }),
    { numRuns: 1000 },
  );
});

test('a slice is read in instalments, past emptied batches, and up to its last whole batch', async () => {
  const base = 2 ** 40;
  const whole = [
    await batchOf(base, ['a', 'b', 'c']),
    await batchOf(base + 3, [], 4),
    await batchOf(base + 10, ['d'], 2),
  ];
  const last = await batchOf(base + 13, ['e']);
  for (let kept = 0; kept < last.length; kept++) {
    const slice = sliceOf(Buffer.concat([...whole, last.subarray(0, kept)]), base + 1);
    expect(slice.end).toBe(base + 13);
    expect([2, 5, 9, 20].map((to) => readUpTo(slice, base + to))).toEqual([
      [[base + 1, 'b']],
      [[base + 2, 'c']],
      [],
      [[base + 10, 'd']],
    ]);
  }
});

test('a changed bit is noticed anywhere that the checksum covers', async () => {
  const batch = await batchOf(0, ['one', 'two']);
  for (let at = 17; at < batch.length; at++) {
    const changed = Buffer.from(batch);
    changed[at] ^= 0x10;
    const slice = sliceOf(changed, 0);
    expect(() => readUpTo(slice, 2)).toThrow(/checksum/);
  }
});

test("Snappy is read without Java's framing too", () => {
  expect(Buffer.from(expandRecords('snappy', compressSync('bare block'))).toString()).toBe('bare block');
});

test.each(COMPRESSIONS)('%s expands data that shrank a thousandfold', async (name) => {
  const [codec, bytes] = [await loadRecordCodec(name), Buffer.alloc(1 << 22, 'ab')];
  expect(bytes.equals(expandRecords(name, codec.compress(bytes)))).toBe(true);
});
