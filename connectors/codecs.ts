// Block compression. Each library is loaded when it is first needed.
import { createRequire } from 'node:module';
import zlib from 'node:zlib';
import type * as Lz4 from 'lz4-napi';
import type * as Snappy from 'snappy';

export type CodecName = 'none' | 'snappy' | 'gzip' | 'zstd';
/** LZ4's frame format, which messages use and files do not. */
type AnyCodecName = CodecName | 'lz4';

export interface Codec {
  compress(bytes: Uint8Array): Uint8Array;
  /** `size` is how long the result should be. Bad data is an error, or gives another length. */
  decompress(bytes: Uint8Array, size: number): Uint8Array;
  /** As `decompress`, where nothing says how long the result is. */
  expand(bytes: Uint8Array): Uint8Array;
}

type Inflate = (bytes: Uint8Array, options: zlib.ZlibOptions) => Uint8Array;

/** One output buffer of the right size, and no more output than that. */
function bounded(inflate: Inflate): Codec['decompress'] {
  return (bytes, size) => inflate(bytes, { chunkSize: Math.max(size + 1, 64), maxOutputLength: Math.max(size, 1) });
}

/** For a format that states its own size. */
function selfSized(compress: Codec['compress'], expand: Codec['expand']): Codec {
  return { compress, decompress: expand, expand };
}

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

const LOADERS: Readonly<Record<AnyCodecName, () => Codec | Promise<Codec>>> = {
  none: () =>
    selfSized(
      (bytes) => bytes,
      (bytes) => bytes,
    ),
  gzip: () => ({
    compress: (bytes) => zlib.gzipSync(bytes),
    decompress: bounded(zlib.gunzipSync),
    expand: (bytes) => zlib.gunzipSync(bytes),
  }),
  snappy: () => {
    const snappy = createRequire(import.meta.url)('snappy') as typeof Snappy;
    return selfSized(
      (bytes) => snappy.compressSync(bytes),
      (bytes) => snappy.uncompressSync(bytes, { asBuffer: true }) as Uint8Array,
    );
  },
  lz4: () => {
    const lz4 = createRequire(import.meta.url)('lz4-napi') as typeof Lz4;
    return selfSized(
      (bytes) => lz4.compressFrameSync(bufferOf(bytes)),
      (bytes) => lz4.decompressFrameSync(bufferOf(bytes)),
    );
  },
  zstd: async () => {
    // Node has it from version 22.15.
    const native = zlib as { zstdCompressSync?: Codec['compress']; zstdDecompressSync?: Inflate };
    const { zstdCompressSync: compress, zstdDecompressSync: inflate } = native;
    if (compress && inflate) return { compress, decompress: bounded(inflate), expand: (bytes) => inflate(bytes, {}) };
    const zstd = await (await import('@hpcc-js/wasm-zstd')).Zstd.load();
    const decompress: Codec['decompress'] = (bytes, size) => {
      // The streaming form, since a frame need not state its size.
      zstd.reset();
      return zstd.decompressChunk(bytes, size);
    };
    return {
      compress: (bytes) => zstd.compress(bytes),
      decompress,
      expand: (bytes) => {
        // A result that fills its room may have been cut short.
        for (let room = Math.max(16 * bytes.length, 1 << 16); ; room *= 4) {
          const result = decompress(bytes, room);
          if (result.length < room) return result;
        }
      },
    };
  },
};

const loaded = new Map<AnyCodecName, Codec | Promise<Codec>>();

export async function loadCodec(name: AnyCodecName): Promise<Codec> {
  const codec = loaded.get(name) ?? LOADERS[name]();
  loaded.set(name, codec);
  return codec;
}
