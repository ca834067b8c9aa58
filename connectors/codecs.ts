// Block compression. Each library is loaded when it is first needed.
import type * as Lz4 from 'lz4-napi';
import { createRequire } from 'node:module';
import zlib from 'node:zlib';
import type * as Snappy from 'snappy';
import { snappyHeader, unsnappy } from './compression/snappy.js';
import { unzstd } from './compression/zstd.js';

/** `lz4` is the frame format, which messages use. Files have bare blocks, or those with Hadoop's sizes in front. */
type CodecName = 'none' | 'snappy' | 'gzip' | 'zstd' | 'brotli' | 'lz4' | 'lz4_raw' | 'lz4_hadoop';

/** The most that one block may expand to. */
const MAX_EXPANDED_BYTES = 2 ** 30;
/** A stated size may be damaged, so no more than this is set aside on its word alone. */
const TRUSTED_BYTES = 16 << 20;
/** Neither Snappy nor LZ4 can compress by more. */
const BEST_RATIO = 256;

export interface Decompressor {
  /** `size` is how long the result should be. Bad data is an error, or gives another length. */
  readonly decompress: (bytes: Uint8Array, size: number) => Uint8Array;
  /** As `decompress`, but it saves a new buffer: the result is valid only until the codec is next used. */
  readonly borrow?: (bytes: Uint8Array, size: number) => Uint8Array;
  /** As `decompress`, where nothing says how long the result is. More than 1 GiB is an error. */
  expand(bytes: Uint8Array): Uint8Array;
}

export interface Codec extends Decompressor {
  readonly compress: (bytes: Uint8Array) => Uint8Array;
}

type Inflate = (bytes: Uint8Array, options: zlib.ZlibOptions) => Uint8Array;

/** Gives no more output than expected, and an ordinary block in one buffer of the right size. */
function inflating(compress: Codec['compress'], inflate: Inflate): Codec {
  return {
    compress,
    decompress: (bytes, size) =>
      inflate(bytes, {
        chunkSize: Math.min(Math.max(size + 1, 64), TRUSTED_BYTES),
        maxOutputLength: Math.max(size, 1),
      }),
    expand: (bytes) => inflate(bytes, { maxOutputLength: MAX_EXPANDED_BYTES }),
  };
}

/** For a format that states its own size. */
function selfSized(compress: Codec['compress'], expand: Codec['expand']): Codec {
  return { compress, decompress: expand, expand };
}

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The libraries allocate what a block says before they look at it. */
function checkStatedSize(size: number, block: Uint8Array): void {
  if (size <= Math.min(BEST_RATIO * block.length, MAX_EXPANDED_BYTES)) return;
  throw new Error(`a compressed block of ${block.length} bytes says that it holds ${size}`);
}

let nativeSnappy: typeof Snappy | undefined;

function snappyCodec(): Codec {
  const native = (): typeof Snappy => (nativeSnappy ??= createRequire(import.meta.url)('snappy') as typeof Snappy);
  const borrow = (block: Uint8Array): Uint8Array => {
    const { size } = snappyHeader(block);
    checkStatedSize(size, block);
    // WebAssembly's memory never shrinks, so huge blocks are kept out of it.
    return size + block.length > TRUSTED_BYTES
      ? (native().uncompressSync(block, { asBuffer: true }) as Uint8Array)
      : unsnappy(block);
  };
  const expand = (block: Uint8Array): Uint8Array => new Uint8Array(borrow(block));
  return { ...selfSized((bytes) => native().compressSync(bytes), expand), borrow };
}

const loadLz4 = (): typeof Lz4 => createRequire(import.meta.url)('lz4-napi') as typeof Lz4;

/** The library's blocks have their size in front, in four bytes. */
function rawLz4(): Codec {
  const lz4 = loadLz4();
  const decompress: Codec['decompress'] = (block, size) => {
    checkStatedSize(size, block);
    return lz4.uncompressSync(Buffer.concat([new Uint8Array(Uint32Array.of(size).buffer), block]));
  };
  return {
    compress: (bytes) => lz4.compressSync(bufferOf(bytes)).subarray(4),
    decompress,
    expand: (block) => decompress(block, Math.min(BEST_RATIO * block.length, MAX_EXPANDED_BYTES)),
  };
}

/** Each part is its whole size, and then blocks that each follow their own. `undefined` if the bytes are not that. */
function hadoopBlocks(bytes: Buffer, raw: Codec, size: number): Uint8Array | undefined {
  const blocks: Uint8Array[] = [];
  let [at, done] = [0, 0];
  try {
    while (at < bytes.length) {
      const end = done + bytes.readUInt32BE(at);
      if (end > size) return undefined;
      for (at += 4; done < end; done += blocks[blocks.length - 1].length) {
        const block = bytes.subarray(at + 4, (at += 4 + bytes.readUInt32BE(at)));
        blocks.push(raw.decompress(block, Math.min(end - done, BEST_RATIO * block.length)));
      }
    }
  } catch {
    return undefined;
  }
  return at === bytes.length ? Buffer.concat(blocks) : undefined;
}

function hadoopLz4(): Codec {
  const raw = rawLz4();
  // Some writers gave this codec's number to bare blocks.
  const decompress: Codec['decompress'] = (bytes, size) =>
    hadoopBlocks(bufferOf(bytes), raw, size) ?? raw.decompress(bytes, size);
  return {
    compress(bytes) {
      const block = raw.compress(bytes);
      return Buffer.concat([Buffer.from(Uint32Array.of(bytes.length, block.length).buffer).swap32(), block]);
    },
    decompress,
    expand: (bytes) => decompress(bytes, Math.min(BEST_RATIO * bytes.length, MAX_EXPANDED_BYTES)),
  };
}

const ZSTD: Decompressor = {
  borrow: (bytes, size) => unzstd(bufferOf(bytes), Math.min(size, MAX_EXPANDED_BYTES)),
  decompress: (bytes, size) => new Uint8Array(unzstd(bufferOf(bytes), Math.min(size, MAX_EXPANDED_BYTES))),
  expand: (bytes) => new Uint8Array(unzstd(bufferOf(bytes), MAX_EXPANDED_BYTES)),
};

interface LibraryHeap {
  heapView(allocation: unknown): Uint8Array;
  heapToUint8Array(allocation: unknown): Uint8Array;
}

async function zstdCompressor(): Promise<Codec['compress']> {
  // Node has it from version 22.15.
  const { zstdCompressSync } = zlib as { zstdCompressSync?: Codec['compress'] };
  if (zstdCompressSync) return zstdCompressSync;
  const zstd = await (await import('@hpcc-js/wasm-zstd')).Zstd.load();
  // The library copies each result through an array of numbers, which takes longer than compressing.
  const { _mainModule: heap } = zstd as unknown as { _mainModule: LibraryHeap };
  heap.heapToUint8Array = (allocation) => heap.heapView(allocation).slice();
  return (bytes) => zstd.compress(bytes);
}

/** Brotli's default is its slowest setting, which is a hundred times too slow for data. */
const brotliOptions = (): zlib.BrotliOptions => ({ params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 4 } });

const LOADERS: Readonly<Record<Exclude<CodecName, 'zstd'>, () => Codec>> = {
  none: () =>
    selfSized(
      (bytes) => bytes,
      (bytes) => bytes,
    ),
  gzip: () => inflating((bytes) => zlib.gzipSync(bytes), zlib.gunzipSync),
  brotli: () => inflating((bytes) => zlib.brotliCompressSync(bytes, brotliOptions()), zlib.brotliDecompressSync),
  snappy: snappyCodec,
  lz4_raw: rawLz4,
  lz4_hadoop: hadoopLz4,
  lz4: () => {
    const lz4 = loadLz4();
    return selfSized(
      (bytes) => lz4.compressFrameSync(bufferOf(bytes)),
      (bytes) => lz4.decompressFrameSync(bufferOf(bytes)),
    );
  },
};

const loaded = new Map<CodecName, Codec>();

function codecOf(name: keyof typeof LOADERS): Codec {
  const codec = loaded.get(name) ?? LOADERS[name]();
  loaded.set(name, codec);
  return codec;
}

export function decompressorOf(name: CodecName): Decompressor {
  return name === 'zstd' ? ZSTD : codecOf(name);
}

let compressZstd: Promise<Codec['compress']> | undefined;

export async function loadCodec(name: CodecName): Promise<Codec> {
  return name === 'zstd' ? { ...ZSTD, compress: await (compressZstd ??= zstdCompressor()) } : codecOf(name);
}
