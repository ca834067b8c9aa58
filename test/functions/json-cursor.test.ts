import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Span } from '../../src/compute/bytes.js';
import { PathSearch } from '../../src/functions/json/path.js';

/** The text lies between others, as in a vector, and they would complete it if the cursor read on. */
function find(path, text) {
  const span = new Span(Buffer.from(`[${text}1"]}`));
  [span.start, span.end] = [1, span.end - 4];
  return new PathSearch(path).find(span)?.toString();
}

const value = fc.jsonValue({ stringUnit: 'binary' });

test('a copy means what JSON.parse makes of the original', () => {
  fc.assert(
    fc.property(value, value, fc.constantFrom('', ' ', '\t'), (skipped, wanted, indent) => {
      const text = JSON.stringify({ skipped, wanted: [wanted] }, null, indent);
      expect(JSON.parse(find('$.wanted', text))).toEqual(JSON.parse(text).wanted);
    }),
  );
});

test('a text that is cut off gives nothing', () => {
  fc.assert(
    fc.property(value, fc.nat(), (part, cut) => {
      const characters = [...JSON.stringify([part])];
      expect(find('$', characters.slice(0, cut % characters.length).join(''))).toBeUndefined();
    }),
  );
});

test('nesting has a limit, and does not overflow the stack', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  expect(find('$', nested(1000))).toBe(nested(1000));
  expect(find('$', nested(100_000))).toBeUndefined();
});
