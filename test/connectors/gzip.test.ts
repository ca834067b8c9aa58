// Our own inflater, against zlib.
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gunzip } from '../../connectors/compression/gzip.js';
import { InflateFault } from '../../connectors/compression/inflater.js';

const piecesOf = (file) => gunzip({ size: file.length, readInto: (target, at) => file.copy(target, 0, at) });

function read(file) {
  const pieces = [];
  let [problem, used] = [undefined, 0];
  try {
    for (const { bytes, stored } of piecesOf(file)) [used] = [used + stored, pieces.push(bytes.slice())];
  } catch (error) {
    if (!(error instanceof InflateFault)) throw error;
    problem = error.message;
  }
  return { bytes: Buffer.concat(pieces), problem, used };
}

/** Bytes of very uneven frequency, which get long codes, and repeats that are near or far, short or long. */
function compressible(seed, length) {
  const below = (limit) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
  const upTo = (bits) => 1 + below(2 ** below(bits + 1));
  const [bytes, longest, skew] = [Buffer.alloc(length), 2 + below(9), below(4)];
  for (let at = 0; at < length;) {
    const distance = below(2) ? upTo(15) : Infinity;
    for (const end = Math.min(length, at + upTo(longest)); at < end; at++) {
      let byte = below(256);
      for (let round = 0; round < skew; round++) byte = below(byte + 1);
      bytes[at] = distance <= at ? bytes[at - distance] : byte;
    }
  }
  return bytes;
}

const settings = fc.record({ level: fc.nat(9), strategy: fc.nat(4), memLevel: fc.integer({ min: 1, max: 9 }) });
const members = (bits) =>
  fc.tuple(fc.nat(), fc.nat(2 ** bits), fc.nat(8), settings).map(([seed, length, shift, options]) => {
    const bytes = compressible(seed, length >> shift);
    return { bytes, file: gzipSync(bytes, options) };
  });

test('it gives back what zlib compressed, in any number of members', () => {
  fc.assert(
    fc.property(fc.array(members(17), { minLength: 1, maxLength: 4 }), (all) => {
      const file = Buffer.concat(all.map((member) => member.file));
      const { bytes, problem, used } = read(file);
      expect([problem, used]).toEqual([undefined, file.length]);
      expect(bytes.equals(Buffer.concat(all.map((member) => member.bytes)))).toBe(true);
    }),
    { numRuns: 60 },
  );
});

test('long streams may take turns', () => {
  const texts = [1, 2].map((seed) => compressible(seed, 2_300_000));
  const streams = texts.map((text, level) => piecesOf(gzipSync(text, { level })));
  const pieces = [[], []];
  for (let turn = 0; turn < 5; turn++)
    streams.map((stream) => stream.next().value).forEach((piece, at) => piece && pieces[at].push(piece.bytes.slice()));
  expect(texts.map((text, at) => text.equals(Buffer.concat(pieces[at])))).toEqual([true, true]);
});

test('a file that is cut off gives all that zlib gives', () => {
  fc.assert(
    fc.property(members(12), fc.nat(), ({ file }, place) => {
      const cut = file.subarray(0, place % file.length);
      const { bytes, problem } = read(cut);
      expect(problem).toBe('');
      expect(bytes.equals(gunzipSync(cut, { finishFlush: constants.Z_SYNC_FLUSH }))).toBe(true);
    }),
    { numRuns: 300 },
  );
});

test('damage is found where zlib finds it', () => {
  fc.assert(
    fc.property(members(11), fc.nat(), fc.nat(255), ({ file }, place, byte) => {
      const damaged = Buffer.from(file).fill(byte, place % file.length, (place % file.length) + 1);
      const { bytes, problem } = read(damaged);
      if (problem === undefined) expect(bytes.equals(gunzipSync(damaged))).toBe(true);
      else expect(() => gunzipSync(damaged)).toThrow();
    }),
    { numRuns: 1000 },
  );
});

test('a header may have every optional part, and zeros but no other bytes may follow a member', () => {
  const plain = gzipSync('taxi');
  const header = Buffer.from('1f8b081e000000000003' + '02000000' + '6100' + '6200', 'hex');
  const checksum = gzipSync(header).subarray(-8, -6);
  const file = Buffer.concat([header, checksum, plain.subarray(10), Buffer.alloc(9)]);
  expect([read(file).bytes.toString(), read(file).problem]).toEqual([gunzipSync(file).toString(), undefined]);
  expect(read(file.fill(99, 14, 15)).problem).toBe('its header is damaged');
  expect(read(Buffer.concat([plain, Buffer.from('junk')])).problem).toBe('it has no gzip header');
});
