import { ByteBuffer } from '../../../src/compute/bytes.js';
import { grown } from '../../../src/compute/grow.js';

/** Reads the zigzag integers of records. */
export class Varints {
  at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  int(): number {
    const { bytes } = this;
    let byte = bytes[this.at++];
    let bits = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) bits |= ((byte = bytes[this.at++]) & 0x7f) << shift;
    return (bits >>> 1) ^ -(bits & 1);
  }

  long(): number {
    const { bytes } = this;
    let byte = bytes[this.at++];
    const negative = byte & 1;
    let size = (byte & 0x7f) >> 1;
    for (let scale = 64; byte >= 0x80; scale *= 128) size += ((byte = bytes[this.at++]) & 0x7f) * scale;
    return negative ? -size - 1 : size;
  }
}

/** What the records of one batch count from. */
export interface BatchBase {
  readonly count: number;
  readonly offset: number;
  readonly timestamp: number;
  /** The broker's time stands for every record's own. */
  readonly fixedTime: boolean;
}

/** Records of one partition, as their bytes and where each field lies in them. A start of -1 means null. */
export class RecordIndex {
  readonly data = new ByteBuffer(1 << 16);
  count = 0;
  offsets = new Float64Array(0);
  /** In milliseconds. */
  timestamps = new Float64Array(0);
  keyStarts = new Int32Array(0);
  keyEnds = new Int32Array(0);
  valueStarts = new Int32Array(0);
  /** The headers start here, even after a null. */
  valueEnds = new Int32Array(0);

  constructor(private readonly skipTombstones: boolean) {}

  clear(): void {
    this.data.clear();
    this.count = 0;
  }

  /** Adds those records of an uncompressed batch whose offsets are from `from` and before `to`. */
  add(records: Uint8Array, base: BatchBase, from: number, to: number): void {
    if (base.count < 0 || base.count > records.length) throw new RangeError('its count of records is impossible');
    const start = this.data.end;
    this.data.append(records);
    this.reserve(this.count + base.count);
    const { offsets, timestamps, keyStarts, keyEnds, valueStarts, valueEnds, skipTombstones } = this;
    const [input, limit] = [new Varints(this.data.bytes), this.data.end];
    let row = this.count;
    input.at = start;
    for (let left = base.count; left > 0; left--) {
      const end = input.int() + input.at;
      // The record's attributes are unused.
      input.at++;
      const elapsed = input.long();
      const offset = base.offset + input.int();
      const keyLength = input.int();
      keyStarts[row] = keyLength < 0 ? -1 : input.at;
      keyEnds[row] = input.at += Math.max(keyLength, 0);
      const valueLength = input.int();
      valueStarts[row] = valueLength < 0 ? -1 : input.at;
      valueEnds[row] = input.at += Math.max(valueLength, 0);
      if (input.at >= end || end > limit) throw new RangeError('a record runs past its end');
      // The headers are checked here, since whoever reads them later sizes its arrays by what they say.
      let spans = 2 * input.int();
      for (; spans > 0 && input.at < end; spans--) {
        const length = input.int();
        if (length < 0 && spans % 2 === 0) throw new RangeError('a header has no name');
        input.at += Math.max(length, 0);
      }
      if (spans !== 0 || input.at !== end) throw new RangeError("a record's headers do not end where it does");
      if (left === 1 && end < limit) throw new RangeError('it has more records than it counts');
      if (offset >= to) break;
      offsets[row] = offset;
      timestamps[row] = base.fixedTime ? base.timestamp : base.timestamp + elapsed;
      if (offset >= from && (valueLength >= 0 || !skipTombstones)) row++;
    }
    this.count = row;
  }

  private reserve(rows: number): void {
    this.offsets = grown(this.offsets, rows);
    this.timestamps = grown(this.timestamps, rows);
    this.keyStarts = grown(this.keyStarts, rows);
    this.keyEnds = grown(this.keyEnds, rows);
    this.valueStarts = grown(this.valueStarts, rows);
    this.valueEnds = grown(this.valueEnds, rows);
  }
}
