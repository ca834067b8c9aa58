import type { Vector } from '../../../src/compute/batch.js';
import { isValid } from '../../../src/compute/bitmap.js';
import { ByteBuffer } from '../../../src/compute/bytes.js';
import { datumAt } from '../../../src/compute/datum.js';
import { quoted, SluiceError } from '../../../src/errors.js';
import { appendVarint, varintBytes } from '../records/encode-batch.js';
import { partitionOfKey } from './partitioner.js';
import type { RecordColumns } from './record-columns.js';

/** The records of one record batch, not yet compressed. */
export interface Parcel {
  readonly records: ByteBuffer;
  count: number;
}

/** Rows without a key go to each partition in turn, in runs of this many. */
const RUN_ROWS = 256;

/** The length of a row of bytes, or -1 for null. */
function lengthAt({ validity, offsets }: Vector, row: number): number {
  return isValid(validity, row) ? (offsets as Int32Array)[row + 1] - (offsets as Int32Array)[row] : -1;
}

function fieldBytes(column: Vector, row: number): number {
  const length = lengthAt(column, row);
  return varintBytes(length) + Math.max(length, 0);
}

function appendField(out: ByteBuffer, column: Vector, row: number): void {
  const length = lengthAt(column, row);
  const start = (column.offsets as Int32Array)[row];
  appendVarint(out, length);
  if (length > 0) out.append(column.values as Uint8Array, start, start + length);
}

function appendHeaders(out: ByteBuffer, { headers, namedHeaders }: RecordColumns, row: number): void {
  const listed = headers ? Math.max(lengthAt(headers, row), 0) : 0;
  appendVarint(out, listed + namedHeaders.length);
  if (headers) {
    const [keys, values] = (headers.children as Vector[])[0].children as Vector[];
    for (let at = (headers.offsets as Int32Array)[row], end = at + listed; at < end; at++) {
      if (!isValid(keys.validity, at))
        throw new SluiceError('INVALID_ARGUMENT', 'A Kafka header has a null key. Give each header a key.');
      appendField(out, keys, at);
      appendField(out, values, at);
    }
  }
  for (const { name, values } of namedHeaders) {
    appendVarint(out, name.length);
    out.append(name);
    appendField(out, values, row);
  }
}

/** Encodes rows as records, and holds them by partition, in order, until they are sent. */
export class Outbox {
  bytes = 0;
  private queues = new Map<number, Parcel[]>();
  private readonly headers = new ByteBuffer();
  private turn = 0;

  /** A parcel is larger than `parcelBytes` only if it has one record. */
  constructor(
    private readonly topic: string,
    private readonly parcelBytes: number,
  ) {}

  add(columns: RecordColumns, partitions: number): void {
    const { key, value } = columns;
    const { headers } = this;
    for (let row = 0; row < columns.length; row++) {
      if (row % RUN_ROWS === 0) this.turn = (this.turn + 1) % partitions;
      appendHeaders(headers.clear(), columns, row);
      const contents = fieldBytes(key, row) + fieldBytes(value, row) + headers.end;
      const parcel = this.parcelFor(this.partitionOf(columns, row, partitions), contents);
      const { records } = parcel;
      // Two zero bytes are its attributes, and its time after that of the batch.
      appendVarint(records, 2 + varintBytes(parcel.count) + contents);
      records.appendByte(0);
      records.appendByte(0);
      appendVarint(records, parcel.count++);
      appendField(records, key, row);
      appendField(records, value, row);
      records.append(headers.bytes, 0, headers.end);
      this.bytes += contents;
    }
  }

  /** Everything that it holds, by partition. */
  empty(): Map<number, Parcel[]> {
    const { queues } = this;
    [this.queues, this.bytes] = [new Map<number, Parcel[]>(), 0];
    return queues;
  }

  private partitionOf({ key, partition }: RecordColumns, row: number, partitions: number): number {
    if (partition && isValid(partition.validity, row)) {
      const given = Number(datumAt(partition, row));
      if (given >= 0 && given < partitions) return given;
      throw new SluiceError(
        'INVALID_ARGUMENT',
        `A row names partition ${given}, but the topic ${quoted(this.topic)} has ${partitions}. Drop the column partition, or add partitions.`,
        { place: { topic: this.topic, partition: given } },
      );
    }
    if (!isValid(key.validity, row)) return this.turn;
    const offsets = key.offsets as Int32Array;
    return partitionOfKey(key.values as Uint8Array, offsets[row], offsets[row + 1], partitions);
  }

  private parcelFor(partition: number, bytes: number): Parcel {
    let queue = this.queues.get(partition);
    if (!queue) this.queues.set(partition, (queue = []));
    const last = queue.at(-1);
    if (last && last.records.end + bytes <= this.parcelBytes) return last;
    // A partition that has filled one parcel is likely to fill the next.
    queue.push({ records: new ByteBuffer(last ? this.parcelBytes + 64 : 1024), count: 0 });
    return queue[queue.length - 1];
  }
}
