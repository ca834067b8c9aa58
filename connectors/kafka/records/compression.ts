// The codecs as Kafka frames them.
import { ByteBuffer, sameBytes, viewOf } from '../../../src/compute/bytes.js';
import { type Codec, decompressorOf, loadCodec } from '../../codecs.js';

/** In the order of their numbers in a record batch. */
export const COMPRESSIONS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'] as const;

export type Compression = (typeof COMPRESSIONS)[number];

export type RecordCodec = Pick<Codec, 'compress'>;

/** Java's Snappy stream starts with a magic number and two versions. Blocks follow, each after its length. */
const STREAM_HEADER = Buffer.from('82534e41505059000000000100000001', 'hex');
const MAGIC_BYTES = 8;

function snappyStreamOf(block: Uint8Array): Uint8Array {
  const stream = Buffer.concat([STREAM_HEADER, new Uint8Array(4), block]);
  stream.writeInt32BE(block.length, STREAM_HEADER.length);
  return stream;
}

function expandSnappyStream(bytes: Uint8Array): Uint8Array {
  const snappy = decompressorOf('snappy');
  // librdkafka writes one bare block.
  if (!sameBytes(bytes, 0, STREAM_HEADER, 0, MAGIC_BYTES)) return snappy.expand(bytes);
  const [view, out] = [viewOf(bytes), new ByteBuffer(0)];
  for (let at = STREAM_HEADER.length; at < bytes.length;) {
    const end = at + 4 + view.getUint32(at);
    const block = snappy.expand(bytes.subarray(at + 4, end));
    if (end === bytes.length && out.end === 0) return block;
    out.append(block);
    at = end;
  }
  return out.view();
}

export function expandRecords(name: Compression, bytes: Uint8Array): Uint8Array {
  return name === 'snappy' ? expandSnappyStream(bytes) : decompressorOf(name).expand(bytes);
}

export async function loadRecordCodec(name: Compression): Promise<RecordCodec> {
  const { compress } = await loadCodec(name);
  return { compress: name === 'snappy' ? (bytes) => snappyStreamOf(compress(bytes)) : compress };
}
