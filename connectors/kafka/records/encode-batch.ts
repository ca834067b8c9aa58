import { type ByteBuffer, viewOf } from '../../../src/compute/bytes.js';
import { crc32c } from './crc32c.js';
import { AT, MAGIC, setInt64, TRANSACTIONAL } from './layout.js';

export interface BatchHeader {
  readonly count: number;
  /** The position of its compression in `COMPRESSIONS`. */
  readonly codec: number;
  readonly timestamp: number;
  readonly transactional: boolean;
  readonly producerId: number;
  readonly producerEpoch: number;
  readonly sequence: number;
}

/** Puts a header before records that are already compressed. */
export function encodeBatch(header: BatchHeader, records: Uint8Array): Buffer {
  const batch = Buffer.concat([new Uint8Array(AT.records), records]);
  const view = viewOf(batch);
  view.setInt32(AT.length, batch.length - AT.leaderEpoch);
  view.setInt32(AT.leaderEpoch, -1);
  view.setInt8(AT.magic, MAGIC);
  view.setInt16(AT.attributes, header.codec | (header.transactional ? TRANSACTIONAL : 0));
  view.setInt32(AT.lastOffsetDelta, header.count - 1);
  setInt64(view, AT.baseTimestamp, header.timestamp);
  setInt64(view, AT.maxTimestamp, header.timestamp);
  setInt64(view, AT.producerId, header.producerId);
  view.setInt16(AT.producerEpoch, header.producerEpoch);
  view.setInt32(AT.baseSequence, header.sequence);
  view.setInt32(AT.count, header.count);
  view.setInt32(AT.crc, crc32c(batch.subarray(AT.attributes)));
  return batch;
}

function zigzag(value: number): number {
  return ((value << 1) ^ (value >> 31)) >>> 0;
}

export function varintBytes(value: number): number {
  return ((38 - Math.clz32(zigzag(value) | 1)) / 7) | 0;
}

export function appendVarint(out: ByteBuffer, value: number): void {
  out.reserve(5);
  let bits = zigzag(value);
  for (; bits >= 0x80; bits >>>= 7) out.bytes[out.end++] = bits | 0x80;
  out.bytes[out.end++] = bits;
}
