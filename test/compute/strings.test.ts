// The loops over UTF-8 bytes against slow twins over lists of characters, and the patterns that are refused.
import { distance } from 'fastest-levenshtein';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ByteBuffer, encodeText, Span } from '../../src/compute/bytes.js';
import { Word64 } from '../../src/compute/hashes/word64.js';
import { fromBase64, toBase64 } from '../../src/compute/text/ascii-codings.js';
import { padded, replaced, reversed } from '../../src/compute/text/edits.js';
import { Finder } from '../../src/compute/text/finder.js';
import { lowerCase, upperCase } from '../../src/compute/text/letter-case.js';
import { compileLike } from '../../src/compute/text/like.js';
import { editDistance } from '../../src/compute/text/likeness.js';
import { JavaPattern } from '../../src/compute/text/regex/java-pattern.js';
import { positionOf } from '../../src/compute/text/search.js';
import { field, trimBoth } from '../../src/compute/text/slices.js';
import { CHARACTERS } from '../../src/compute/text/units.js';

const always = (inputs, assertions) =>
  fc.assert(
    fc.property(fc.tuple(...inputs), (values) => void assertions(...values)),
    { numRuns: 500 },
  );
const textOf = (alphabet, maxLength, minLength = 0) =>
  fc.string({ unit: fc.constantFrom(...alphabet), minLength, maxLength, size: 'max' });
const [texts, parts] = [textOf('aabé😀', 8), textOf('abé😀', 2, 1)];

/** Between neighbours that would match, if a loop ran over either end. */
function span(text) {
  const bytes = encodeText(`a${text}a`);
  return Object.assign(new Span(bytes), { start: 1, end: bytes.length - 1 });
}
const written = (write, ...args) => String(write(new ByteBuffer(1), ...args));

describe('loops over bytes', () => {
  test('LIKE', () =>
    always([texts, textOf('abé😀%%_', 6)], (text, pattern) => {
      const twin = new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`, 'u');
      expect(compileLike(pattern, '\\')(span(text))).toBe(twin.test(text));
    }));

  test('LIKE does not backtrack', () => {
    expect(compileLike(`${'%a_'.repeat(200)}%b%`, '\\')(span('a'.repeat(100_000)))).toBe(false);
  });

  test('searching, splitting and replacing', () =>
    always([texts, parts, fc.integer({ min: 1, max: 4 })], (text, part, nth) => {
      const fields = text.split(part);
      expect(positionOf(span(text), span(part))).toBe(fields.length > 1 ? [...fields[0]].length + 1 : 0);
      expect(String(field(new Span(), span(text), span(part), nth))).toBe(fields[nth - 1] ?? '');
      expect(String(field(new Span(), span(text), span(part), -nth))).toBe(fields.at(-nth) ?? '');
      expect(written(replaced, span(text), span(part), span('<é>'))).toBe(fields.join('<é>'));
    }));

  test('finding a part that is known ahead', () =>
    always([textOf('aab', 40), textOf('aab', 40), textOf('aab', 40), fc.nat(9)], (before, part, after, skipped) => {
      const finder = new Finder(encodeText(part));
      for (const text of [before + after, before + part + after, before + part.slice(0, -1)]) {
        const from = Math.min(skipped, text.length);
        expect(Math.max(finder.next(span(text), from + 1) - 1, -1)).toBe(text.indexOf(part, from));
      }
    }));

  test('the case of every character, alone and in a word', () => {
    const wrong = [];
    for (let code = 0; code < 0x10500; code += code === 0xd7ff ? 0x801 : 1) {
      const text = `${String.fromCodePoint(code)} a${String.fromCodePoint(code)}`;
      const bytes = span(text);
      if (written(upperCase, bytes) !== text.toUpperCase() || written(lowerCase, bytes) !== text.toLowerCase())
        wrong.push(code);
    }
    expect(wrong).toEqual([]);
  });

  test('trimming, padding and reversing', () =>
    always([texts, parts, fc.nat(12)], (text, part, length) => {
      const ends = new RegExp(`^[${part}]+|[${part}]+$`, 'gu');
      const filled = [...(text + part.repeat(length))].slice(0, length).join('');
      expect(String(trimBoth(new Span(), span(text), span(part)))).toBe(text.replace(ends, ''));
      expect(written(padded, 'end', CHARACTERS, span(text), length, span(part))).toBe(filled);
      expect(written(reversed, CHARACTERS, span(text))).toBe([...text].reverse().join(''));
    }));

  test('case', () =>
    always([fc.oneof(fc.string({ unit: 'binary-ascii' }), fc.string({ unit: 'grapheme' }))], (text) => {
      expect(written(upperCase, span(text))).toBe(text.toUpperCase());
      expect(written(lowerCase, span(text))).toBe(text.toLowerCase());
    }));

  test('edit distance', () =>
    always([textOf('abé語', 9), textOf('abé語', 9), fc.nat(9)], (a, b, limit) => {
      expect(editDistance(span(a), span(b), limit)).toBe(distance(a, b) > limit ? -1 : distance(a, b));
    }));

  test('Base64', () =>
    always([fc.uint8Array({ maxLength: 200, size: 'max' })], (bytes) => {
      const text = written(toBase64, new Span(bytes));
      expect(text.replaceAll('\r\n', '')).toBe(Buffer.from(bytes).toString('base64'));
      expect(fromBase64(new ByteBuffer(1), span(text)).view()).toEqual(bytes);
    }));

  test('64-bit words', () => {
    const words = fc.bigInt(0n, 2n ** 64n - 1n);
    always([words, words, fc.bigInt(1n, 31n), fc.bigInt(1n, 63n)], (a, b, turn, shift) => {
      expect(Word64.of(a).add(Word64.of(b))).toEqual(Word64.of(a + b));
      expect(Word64.of(a).multiply(Word64.of(b))).toEqual(Word64.of(a * b));
      expect(Word64.of(a).rotate(Number(turn))).toEqual(Word64.of((a << turn) | (a >> (64n - turn))));
      expect(Word64.of(a).fold(Number(shift))).toEqual(Word64.of(a ^ (a >> shift)));
    });
  });
});

describe('what JavaScript would match differently from Java', () => {
  const refusal = (words) =>
    expect.objectContaining({ code: 'UNSUPPORTED_FEATURE', message: expect.stringContaining(words) });

  test.each([
    ['\\Ga', '\\G'],
    ['\\X', '\\X'],
    ['\\N{DIGIT ONE}', '\\N'],
    ['\\b{g}', '\\b{g}'],
    ['(?c)a', 'flag c'],
    ['\\p{InRunic}', 'block Runic'],
    ['[a&&]', '&&'],
    ['(|a)*', 'may match nothing'],
    ['(a)?\\1', 'may take no part'],
    ['(?i)(a)\\1', 'under (?i)'],
    ['(?<=a?+)b', 'lookbehind'],
  ])('%s is refused', (pattern, words) => {
    expect(() => new JavaPattern(pattern)).toThrow(refusal(words));
  });

  test.each(['(?:(a)|b)+', '(a*)+', '(?<=(a{1,2}))b'])('%s matches, but its group cannot be read', (source) => {
    const pattern = new JavaPattern(source);
    expect(pattern.test('ab')).toBe(true);
    expect(() => pattern.replaceAll('ab', '$1')).toThrow(refusal('group 1'));
  });
});
