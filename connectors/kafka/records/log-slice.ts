import { viewOf } from '../../../src/compute/bytes.js';
import { COMPRESSIONS, expandRecords } from './compression.js';
import { crc32c } from './crc32c.js';
import { AT, CODEC_BITS, CONTROL, getInt64, LOG_APPEND_TIME, MAGIC, TRANSACTIONAL } from './layout.js';
import { type RecordIndex, Varints } from './record-index.js';

export interface AbortedTransaction {
  readonly producerId: number;
  readonly firstOffset: number;
}

/** Past this, an index is full however few rows it has. */
const INDEX_BYTES = 16 << 20;
const ABORT_MARKER = 0;

/** The record batches that one fetch gave for one partition, read as `read_committed`. It can be read in instalments. */
export class LogSlice {
  /** The offset after its last whole batch. Headers give it, since compaction may have removed the last records. */
  readonly end: number;
  /** Everything before this offset has been read. */
  position: number;
  private readonly view: DataView;
  /** Latest first. */
  private readonly upcoming: AbortedTransaction[];
  private readonly aborting = new Set<number>();
  private at = 0;

  constructor(
    readonly bytes: Uint8Array,
    from: number,
    aborted: readonly AbortedTransaction[],
  ) {
    this.view = viewOf(bytes);
    this.upcoming = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
    this.position = this.end = from;
    // The broker cuts the last batch wherever the size limit falls.
    for (let at = 0; at + AT.magic < bytes.length && this.batchEnd(at) <= bytes.length; at = this.batchEnd(at)) {
      if (bytes[at + AT.magic] !== MAGIC)
        throw new RangeError('it is not in the message format of Kafka 0.11 and later');
      if (this.batchEnd(at) < at + AT.records) throw new RangeError('it is shorter than its header');
      this.end = Math.max(this.end, this.offsetAfter(at));
    }
  }

  /** Adds the records before `to`. It is false if it stopped early, for the index to be emptied. */
  readInto(index: RecordIndex, to: number, maxRows: number): boolean {
    while (this.position < Math.min(to, this.end)) {
      const rows = index.count + this.view.getInt32(this.at + AT.count);
      if (index.data.end > 0 && (rows > maxRows || index.data.end > INDEX_BYTES)) return false;
      const after = this.offsetAfter(this.at);
      this.readBatch(index, to);
      this.position = Math.max(this.position, Math.min(after, to));
      // A batch that reaches past `to` is read again by the next instalment.
      if (after <= to) this.at = this.batchEnd(this.at);
    }
    return true;
  }

  private readBatch(index: RecordIndex, to: number): void {
    const { view, bytes, at, upcoming, aborting } = this;
    const end = this.batchEnd(at);
    if (crc32c(bytes.subarray(at + AT.attributes, end)) !== view.getInt32(at + AT.crc))
      throw new RangeError('its checksum is wrong');
    const attributes = view.getInt16(at + AT.attributes);
    const [offset, count] = [getInt64(view, at + AT.baseOffset), view.getInt32(at + AT.count)];
    if (count === 0 || offset >= to) return;
    const records = bytes.subarray(at + AT.records, end);
    if (attributes & (TRANSACTIONAL | CONTROL)) {
      const [producerId, after] = [getInt64(view, at + AT.producerId), this.offsetAfter(at)];
      for (let next = upcoming.at(-1); next && next.firstOffset < after; next = upcoming.at(-1)) {
        aborting.add(next.producerId);
        upcoming.pop();
      }
      if (attributes & CONTROL && markerType(records) === ABORT_MARKER) aborting.delete(producerId);
      if (attributes & CONTROL || aborting.has(producerId)) return;
    }
    const compression = COMPRESSIONS.at(attributes & CODEC_BITS);
    if (!compression) throw new RangeError('its compression is unknown');
    const fixedTime = (attributes & LOG_APPEND_TIME) !== 0;
    const timestamp = getInt64(view, at + (fixedTime ? AT.maxTimestamp : AT.baseTimestamp));
    index.add(expandRecords(compression, records), { count, offset, timestamp, fixedTime }, this.position, to);
  }

  private batchEnd(at: number): number {
    return at + AT.leaderEpoch + this.view.getUint32(at + AT.length);
  }

  private offsetAfter(at: number): number {
    return getInt64(this.view, at + AT.baseOffset) + this.view.getInt32(at + AT.lastOffsetDelta) + 1;
  }
}

/** A control record's key is a version and a type, of two bytes each. */
function markerType(record: Uint8Array): number {
  const input = new Varints(record);
  // Its length, attributes, time, offset and the key's length come first.
  for (let field = 0; field < 5; field++) input.long();
  return viewOf(record).getInt16(input.at + 2);
}
