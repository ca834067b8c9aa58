// Block compression. Each library is loaded when it is first needed.
import { createRequire } from 'node:module';
import zlib from 'node:zlib';
import type * as Snappy from 'snappy';

export type CodecName = 'none' | 'snappy' | 'gzip' | 'zstd';

export interface Codec {
  compress(bytes: Uint8Array): Uint8Array;
  /** `size` is how long the result should be. Bad data is an error, or gives another length. */
  decompress(bytes: Uint8Array, size: number): Uint8Array;
}

type Inflate = (bytes: Uint8Array, options: zlib.ZlibOptions) => Uint8Array;

/** One output buffer of the right size, and no more output than that. */
function bounded(inflate: Inflate): Codec['decompress'] {
  return (bytes, size) => inflate(bytes, { chunkSize: Math.max(size + 1, 64), maxOutputLength: Math.max(size, 1) });
}

const LOADERS: Readonly<Record<CodecName, () => Codec | Promise<Codec>>> = {
  none: () => ({ compress: (bytes) => bytes, decompress: (bytes) => bytes }),
  gzip: () => ({ compress: (bytes) => zlib.gzipSync(bytes), decompress: bounded(zlib.gunzipSync) }),
  snappy: () => {
    const snappy = createRequire(import.meta.url)('snappy') as typeof Snappy;
    return {
      compress: (bytes) => snappy.compressSync(bytes),
      decompress: (bytes) => snappy.uncompressSync(bytes, { asBuffer: true }) as Uint8Array,
    };
  },
  zstd: async () => {
    // Node has it from version 22.15.
    const native = zlib as { zstdCompressSync?: Codec['compress']; zstdDecompressSync?: Inflate };
    if (native.zstdCompressSync && native.zstdDecompressSync) {
      return { compress: native.zstdCompressSync, decompress: bounded(native.zstdDecompressSync) };
    }
    const zstd = await (await import('@hpcc-js/wasm-zstd')).Zstd.load();
    return {
      compress: (bytes) => zstd.compress(bytes),
      decompress: (bytes, size) => {
        // The streaming form, since a frame need not state its size.
        zstd.reset();
        return zstd.decompressChunk(bytes, size);
      },
    };
  },
};

const loaded = new Map<CodecName, Codec | Promise<Codec>>();

export async function loadCodec(name: CodecName): Promise<Codec> {
  const codec = loaded.get(name) ?? LOADERS[name]();
  loaded.set(name, codec);
  return codec;
}
