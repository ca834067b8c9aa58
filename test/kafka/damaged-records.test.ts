import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RAW_COLUMNS } from '../../connectors/kafka/read/columns.js';
import { COMPRESSIONS, loadRecordCodec } from '../../connectors/kafka/records/compression.js';
import { crc32c } from '../../connectors/kafka/records/crc32c.js';
import { encodeBatch } from '../../connectors/kafka/records/encode-batch.js';
import { AT } from '../../connectors/kafka/records/layout.js';
import { LogSlice } from '../../connectors/kafka/records/log-slice.js';
import { RecordIndex } from '../../connectors/kafka/records/record-index.js';
import { byteSize } from '../../src/compute/batch.js';
import { mutationsOf, runs } from '../support/mutations.js';

const Record = createRequire(import.meta.url)('kafkajs/src/protocol/recordBatch/record/v0');

const RECORDS = Buffer.concat(
  [{ key: 'k', value: 'one', headers: { a: 'x', é: 'yz' } }, { value: null }, { value: 'three'.repeat(4) }].map(
    (record, offsetDelta) => Record({ offsetDelta, ...record }).buffer,
  ),
);

async function batchOf(records, codec = 0, count = 3) {
  const header = {
    count,
    codec,
    timestamp: 1e12,
    transactional: false,
    producerId: -1,
    producerEpoch: -1,
    sequence: -1,
  };
  return encodeBatch(header, (await loadRecordCodec(COMPRESSIONS[codec])).compress(records));
}

function indexOf(bytes) {
  const [slice, index] = [new LogSlice(bytes, 0, []), new RecordIndex(false)];
  slice.readInto(index, 2 ** 53, Infinity);
  return index;
}

/** The reader gives a place and a code to whatever indexing throws. What it has indexed must then make columns. */
async function expectRowsOrRefusal(bytes) {
  const index = await Promise.resolve(bytes)
    .then(indexOf)
    .catch((error) => expect(error).not.toBeInstanceOf(TypeError));
  if (!(index instanceof RecordIndex)) return;
  const rows = { index, start: 0, count: index.count, topic: 't', partition: 0 };
  const columns = Object.values(RAW_COLUMNS).map((column) => column(rows));
  expect(byteSize({ columns })).toBeLessThan(2000);
}

test('damaged records are read or refused', async () => {
  const property = fc.asyncProperty(mutationsOf(RECORDS), async (records) =>
    expectRowsOrRefusal(await batchOf(records)),
  );
  await fc.assert(property, runs(1000));
});

test('damaged batches are read or refused, also when their checksum is right', async () => {
  const batches = await Promise.all(COMPRESSIONS.map((_, codec) => batchOf(RECORDS, codec)));
  const property = fc.asyncProperty(mutationsOf(...batches), async (bytes) => {
    await expectRowsOrRefusal(bytes);
    if (bytes.length < AT.records) return;
    bytes.writeInt32BE(bytes.length - AT.leaderEpoch, AT.length);
    bytes.writeInt32BE(crc32c(bytes.subarray(AT.attributes)), AT.crc);
    await expectRowsOrRefusal(bytes);
  });
  await fc.assert(property, runs(500));
});

test('a batch with more records than it counts is refused', async () => {
  await expect(batchOf(RECORDS, 0, 2).then(indexOf)).rejects.toThrow(/more records/);
});
