// Our own decompressors, against the reference libraries.
import fc from 'fast-check';
import { compressSync, uncompressSync } from 'snappy';
import { expect, test } from 'vitest';
import { unsnappy } from '../../connectors/compression/snappy.js';

/** Noise from a small or large alphabet, and repeats of earlier bytes that are near or far, short or long. */
function compressible(seed, length) {
  const below = (limit) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
  const upTo = (bits) => 1 + below(2 ** below(bits + 1));
  const [bytes, alphabet, longest, skew] = [Buffer.alloc(length), upTo(9), 2 + below(12), below(2)];
  for (let at = 0; at < length;) {
    const distance = below(2) ? upTo(17) : Infinity;
    for (const end = Math.min(length, at + upTo(longest)); at < end; at++)
      bytes[at] = distance <= at ? bytes[at - distance] : below(skew ? 1 + below(alphabet) : alphabet);
  }
  return bytes;
}

const samples = (bits) =>
  fc.tuple(fc.nat(), fc.nat(2 ** bits), fc.nat(10)).map(([seed, length, shift]) => compressible(seed, length >> shift));

function outcome(action) {
  try {
    return Buffer.from(action()).toString('latin1');
  } catch {
    return undefined;
  }
}

test('Snappy gives back what the library compressed', () => {
  fc.assert(fc.property(samples(18), (bytes) => bytes.equals(unsnappy(compressSync(bytes)))));
});

test('damaged Snappy fails where the library does, and otherwise gives the same', () => {
  fc.assert(
    fc.property(samples(11), fc.nat(), fc.nat(255), (bytes, place, byte) => {
      const block = compressSync(bytes);
      block[2 + (place % block.length)] = byte;
      expect(outcome(() => unsnappy(block))).toBe(outcome(() => uncompressSync(block)));
    }),
    { numRuns: 1000 },
  );
});

test('a Snappy copy may have a distance of four bytes', () => {
  expect(outcome(() => unsnappy(Uint8Array.of(7, 4, 97, 98, 19, 2, 0, 0, 0)))).toBe('abababa');
});
