import type { Batch } from '../../../src/compute/batch.js';
import { vectorOf } from '../../../src/compute/datum.js';
import { identityRows, take, takeRows } from '../../../src/compute/take.js';
import { SluiceError } from '../../../src/errors.js';
import type { ScanRequest } from '../../../src/plan/connector.js';
import type { StreamReadContext } from '../../../src/plan/stream-connector.js';
import { sessionZone } from '../../../src/settings.js';
import { STRING } from '../../../src/types/data-type.js';
import type { DecodedMessages } from '../../messages.js';
import { MESSAGE_FORMATS } from '../options.js';
import { METADATA_FIELDS, RAW_COLUMNS, RAW_FIELDS, type Rows, valuesOf } from './columns.js';
import { placeText } from './data-loss.js';
import type { ReadConfig } from './options.js';

type Bad = DecodedMessages['bad'];

/** Makes the columns of a scan from records, leaving out the malformed ones. */
export function rowDecoder(
  { format, schema }: ReadConfig,
  { positions }: ScanRequest,
  { settings, reject }: StreamReadContext,
): (rows: Rows) => Batch {
  if (format === 'raw') {
    const builders = positions.map((position) => RAW_COLUMNS[RAW_FIELDS[position].name]);
    return (rows) => ({ length: rows.count, columns: builders.map((build) => build(rows)) });
  }
  const wanted = positions.filter((position) => position < schema.length);
  const decode = MESSAGE_FORMATS[format].decoder(schema, wanted, sessionZone(settings));
  return (rows) => {
    const { columns: decoded, bad } = decode(valuesOf(rows));
    const columns = positions.map((position) =>
      position < schema.length
        ? decoded[wanted.indexOf(position)]
        : RAW_COLUMNS[METADATA_FIELDS[position - schema.length].name.slice(1)](rows),
    );
    const batch = { length: rows.count, columns };
    if (bad.length === 0) return batch;
    if (!reject) throw malformed(rows, bad[0]);
    reject(deadLetters(rows, bad));
    const dropped = new Set(bad.map(({ index }) => index));
    return takeRows(
      batch,
      identityRows(rows.count).filter((row) => !dropped.has(row)),
    );
  };
}

function malformed(rows: Rows, { index, reason, column }: Bad[number]): SluiceError {
  const { topic, partition } = rows;
  const offset = rows.index.offsets[rows.start + index];
  return new SluiceError(
    'MALFORMED_RECORD',
    `${placeText(rows)}, offset ${offset}: The message is malformed: ${reason.replace(/\.$/, '')}. Use writeStream.badRows(...) to set such messages aside.`,
    { place: { topic, partition, offset, ...(column !== undefined && { column }) } },
  );
}

function deadLetters(rows: Rows, bad: Bad): Batch {
  const picked = Int32Array.from(bad, ({ index }) => index);
  const origin = ['key', 'value', 'topic', 'partition', 'offset'].map((name) => take(RAW_COLUMNS[name](rows), picked));
  return {
    length: bad.length,
    columns: [
      ...origin,
      vectorOf(
        STRING,
        bad.map(({ reason }) => reason),
      ),
    ],
  };
}
