// Our ZSTD decoder, against the reference library.
import { Zstd } from '@hpcc-js/wasm-zstd';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unzstd, ZstdDecoder } from '../../connectors/compression/zstd.js';

const library = await Zstd.load();
const compress = (bytes, level) => Buffer.from(library.compress(bytes, level));

/** Runs of one byte, of random ones from a skewed alphabet, and of earlier data from a few distances or any. */
function sample({ seed, length, alphabet, run, repeats }) {
  const below = (limit) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length;) {
    const distance = below(4) < repeats ? [1, 3, 8, 24, 1 + below(at)][below(5)] : 0;
    for (const end = Math.min(length, at + 1 + below(run)); at < end; at++)
      bytes[at] = distance > 0 && distance <= at ? bytes[at - distance] : below(1 + below(alphabet));
  }
  return bytes;
}

const samples = (...lengths) =>
  fc
    .record({
      seed: fc.nat(),
      length: fc.constantFrom(...lengths).chain((most) => fc.integer({ min: most >> 1, max: most })),
      alphabet: fc.constantFrom(1, 3, 16, 256, 1e6),
      run: fc.constantFrom(4, 12, 100, 100_000),
      repeats: fc.nat(3),
    })
    .map(sample);
const levels = fc.constantFrom(-5, 1, 3, 7, 13);

test('it gives back what the library compressed', () => {
  fc.assert(
    fc.property(samples(1, 40, 300, 2000, 20_000, 200_000), levels, (bytes, level) =>
      bytes.equals(unzstd(compress(bytes, level), bytes.length)),
    ),
  );
});

test('damaged data is refused, or means what it does to the library', () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(7)), { minLength: 1, maxLength: 2 });
  fc.assert(
    fc.property(samples(300, 2000), levels, fc.array(edits, { minLength: 10 }), (bytes, level, trials) => {
      const sound = compress(bytes, level);
      for (const flips of trials) {
        const stored = Buffer.from(sound);
        for (const [at, bit] of flips) stored[at % stored.length] ^= 1 << bit;
        let result;
        try {
          result = Buffer.from(unzstd(stored, bytes.length));
        } catch (error) {
          expect(error.message).toMatch(/ZSTD|holds more/);
        }
        if (result) expect(result.equals(library.decompress(stored))).toBe(true);
      }
    }),
  );
});

test('a long stream is read through a moving window', () => {
  const bytes = sample({ seed: 1, length: 3 << 20, alphabet: 16, run: 2000, repeats: 3 });
  const stored = Buffer.concat([compress(bytes, 1), compress(bytes.subarray(0, 99), 1)]);
  const data = { size: stored.length, read: (at, length) => stored.subarray(at, at + length), fault: Error };
  const pieces = Array.from(new ZstdDecoder().pieces(data, 1), (piece) => Buffer.from(piece.bytes));
  expect(Buffer.concat(pieces).equals(Buffer.concat([bytes, bytes.subarray(0, 99)]))).toBe(true);
});

test('a result may be too large for the memory that is kept', () => {
  const block = (isLast) => Buffer.of(2 + isLast, 0, 16, 7);
  const stored = Buffer.concat([Buffer.from('28b52ffd0058', 'hex'), ...Array(129).fill(block(0)), block(1)]);
  expect(Buffer.alloc(130 << 17, 7).equals(unzstd(stored, 130 << 17))).toBe(true);
  expect(() => unzstd(stored, 129 << 17)).toThrow(/holds more/);
});

// From the zstd program, which adds checksums.
test.each([
  ['Harlem', '28b52ffd04583100004861726c656ddb4f8d13'],
  ['Harlem, Astoria, '.repeat(13), '28b52ffd0458c50000884861726c656d2c204173746f7269612c2001009344cd253fe19739'],
])('a checksum is checked', (text, hex) => {
  const stored = Buffer.from(hex, 'hex');
  expect(Buffer.from(unzstd(stored, 999)).toString()).toBe(text);
  stored[stored.indexOf('Harlem')]++;
  expect(() => unzstd(stored, 999)).toThrow(/not valid/);
});
