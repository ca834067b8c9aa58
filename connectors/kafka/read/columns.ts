// The columns that Kafka itself gives a message, built from an index of records.
import { nestedVector, type Vector, vector } from '../../../src/compute/batch.js';
import { validityWhere } from '../../../src/compute/bitmap.js';
import { copyBytes, encodeText, firstInvalidText } from '../../../src/compute/bytes.js';
import { datumAt, vectorOf } from '../../../src/compute/datum.js';
import { multiplyExact, writeWords } from '../../../src/compute/exact.js';
import {
  BIGINT,
  BINARY,
  type DataType,
  type Field,
  INT,
  partType,
  STRING,
  TIMESTAMP,
} from '../../../src/types/data-type.js';
import { parseFields, parseType } from '../../../src/types/ddl.js';
import type { Messages } from '../../messages.js';
import type { TopicPartition } from '../client/wire.js';
import { type RecordIndex, Varints } from '../records/record-index.js';

const HEADERS_DDL = 'ARRAY<STRUCT<key: STRING, value: BINARY>>';
const HEADERS = parseType(HEADERS_DDL);

export const RAW_FIELDS: readonly Field[] = parseFields(
  `key BINARY, value BINARY, topic STRING, partition INT, offset BIGINT, timestamp TIMESTAMP, headers ${HEADERS_DDL}`,
);

/** What `includeMetadata` adds after a schema's columns. */
export const METADATA_FIELDS: readonly Field[] = RAW_FIELDS.filter(({ name }) => name !== 'value').map((field) => ({
  ...field,
  name: `_${field.name}`,
}));

/** Some consecutive rows of an index. */
export interface Rows extends TopicPartition {
  readonly index: RecordIndex;
  readonly start: number;
  readonly count: number;
}

function spans({ index, start, count }: Rows, starts: Int32Array, ends: Int32Array): Messages {
  return {
    bytes: index.data.view(),
    count,
    starts: starts.subarray(start, start + count),
    ends: ends.subarray(start, start + count),
  };
}

export function valuesOf(rows: Rows): Messages {
  return spans(rows, rows.index.valueStarts, rows.index.valueEnds);
}

function bytesColumn(type: DataType, { bytes, count, starts, ends }: Messages): Vector {
  const offsets = new Int32Array(count + 1);
  for (let row = 0; row < count; row++)
    offsets[row + 1] = offsets[row] + (starts[row] < 0 ? 0 : ends[row] - starts[row]);
  const values = new Uint8Array(offsets[count]);
  for (let row = 0; row < count; row++)
    if (starts[row] >= 0) copyBytes(bytes, starts[row], ends[row], values, offsets[row]);
  return vector(
    type,
    count,
    values,
    validityWhere(count, (row) => starts[row] >= 0),
    offsets,
  );
}

/** A record with no time has -1. */
function int64Column(type: DataType, { start, count }: Rows, numbers: Float64Array, scale: number): Vector {
  const words = new Int32Array(2 * count);
  for (let row = 0; row < count; row++) writeWords(words, 2 * row, 2, multiplyExact(numbers[start + row], scale));
  return vector(
    type,
    count,
    words,
    validityWhere(count, (row) => numbers[start + row] !== -1),
  );
}

function topicColumn({ topic, count }: Rows): Vector {
  const { length } = encodeText(topic);
  const offsets = new Int32Array(count + 1).map((_, row) => row * length);
  return vector(STRING, count, encodeText(topic.repeat(count)), null, offsets);
}

function headersColumn({ index, start, count }: Rows): Vector {
  const bytes = index.data.view();
  const input = new Varints(bytes);
  const headersAt = (row: number): number => {
    input.at = index.valueEnds[start + row];
    return input.int();
  };
  const offsets = new Int32Array(count + 1);
  for (let row = 0; row < count; row++) offsets[row + 1] = offsets[row] + headersAt(row);
  const total = offsets[count];
  const [keys, values] = [0, 1].map(() => ({
    bytes,
    count: total,
    starts: new Int32Array(total),
    ends: new Int32Array(total),
  }));
  const readSpan = ({ starts, ends }: Messages, header: number): void => {
    const length = input.int();
    starts[header] = length < 0 ? -1 : input.at;
    ends[header] = input.at += Math.max(length, 0);
  };
  for (let row = 0; row < count; row++) {
    headersAt(row);
    for (let header = offsets[row]; header < offsets[row + 1]; header++) {
      readSpan(keys, header);
      readSpan(values, header);
    }
  }
  const fields = [validText(bytesColumn(STRING, keys)), bytesColumn(BINARY, values)];
  return nestedVector(HEADERS, count, null, offsets, [nestedVector(partType(HEADERS, 0), total, null, null, fields)]);
}

/** Replaces bytes that are not UTF-8, as Java's consumer does. */
function validText(text: Vector): Vector {
  if (firstInvalidText(text) < 0) return text;
  return vectorOf(
    STRING,
    Array.from({ length: text.length }, (_, row) => datumAt(text, row)),
  );
}

/** By the names in `RAW_FIELDS`. No result shares memory with the index. */
export const RAW_COLUMNS: Readonly<Record<string, (rows: Rows) => Vector>> = {
  key: (rows) => bytesColumn(BINARY, spans(rows, rows.index.keyStarts, rows.index.keyEnds)),
  value: (rows) => bytesColumn(BINARY, valuesOf(rows)),
  topic: topicColumn,
  partition: ({ count, partition }) => vector(INT, count, new Int32Array(count).fill(partition)),
  offset: (rows) => int64Column(BIGINT, rows, rows.index.offsets, 1),
  timestamp: (rows) => int64Column(TIMESTAMP, rows, rows.index.timestamps, 1000),
  headers: headersColumn,
};
