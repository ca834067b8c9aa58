import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { loadCodec } from '../../connectors/codecs.js';

const TEXT = Buffer.from('Harlem, Astoria, '.repeat(500));
const bigEndian = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();

test.each(['snappy', 'gzip', 'zstd', 'brotli', 'lz4', 'lz4_raw', 'lz4_hadoop'])(
  '%s gives back what it took',
  async (name) => {
    const codec = await loadCodec(name);
    const stored = codec.compress(TEXT);
    expect(TEXT.equals(codec.decompress(stored, TEXT.length))).toBe(true);
    expect(TEXT.equals(codec.expand(stored))).toBe(true);
  },
);

test.each(['gzip', 'zstd'])('the members of %s are joined', async (name) => {
  const codec = await loadCodec(name);
  const member = codec.compress(TEXT);
  expect(Buffer.concat([TEXT, TEXT]).equals(codec.decompress(Buffer.concat([member, member]), 2 * TEXT.length))).toBe(
    true,
  );
});

test("one of Hadoop's parts may have several blocks", async () => {
  const block = (await loadCodec('lz4_raw')).compress(TEXT);
  const part = Buffer.concat([
    bigEndian(2 * TEXT.length),
    bigEndian(block.length),
    block,
    bigEndian(block.length),
    block,
  ]);
  expect(Buffer.concat([TEXT, TEXT]).equals((await loadCodec('lz4_hadoop')).decompress(part, 2 * TEXT.length))).toBe(
    true,
  );
});

test.each(['gzip', 'zstd', 'brotli', 'lz4_raw', 'lz4_hadoop'])(
  '%s stops at the size that is expected',
  async (name) => {
    const codec = await loadCodec(name);
    expect(() => codec.decompress(codec.compress(TEXT), 100)).toThrow();
  },
);

test.each(['snappy', 'zstd', 'lz4'])('%s does not expand the bytes of another codec', async (name) => {
  const codec = await loadCodec(name);
  expect(() => codec.expand(gzipSync(TEXT))).toThrow();
});

test('ZSTD that is cut off or damaged is an error, and that of nothing is not', async () => {
  const codec = await loadCodec('zstd');
  const stored = Buffer.from(codec.compress(TEXT));
  expect(() => codec.expand(stored.subarray(0, -2))).toThrow(/ends early/);
  expect(() => codec.expand(stored.fill(0xff, 10))).toThrow();
  expect(codec.expand(codec.compress(new Uint8Array(0)))).toHaveLength(0);
});
