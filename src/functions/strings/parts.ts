// Functions that give a part of a string.
import { encodeText, Span } from '../../compute/bytes.js';
import { withWhole } from '../../compute/codegen/formula.js';
import { field, head, slice, tail, trimBoth, trimEnd, trimStart, upToDelimiter } from '../../compute/text/slices.js';
import { wholeField, wholeSubstring } from '../../compute/whole/texts.js';
import { type Declared, scalar, type ScalarFunction } from '../definition.js';
import { viewing } from './kernels.js';
import { FIRST, textOrBytes, unitsOf } from './text-or-bytes.js';

/**
 * The characters of a string, or bytes of a binary value, from a position on. Positions count from 1, or if negative
 * from the end.
 * @example substring('Manhattan', 4, 3)
 */
export const substring = scalar({
  takes: ['text: any', 'position: int', 'length: int = 2147483647'],
  gives: 'text',
  resolve: textOrBytes(FIRST),
  kernel: (call) => {
    const units = unitsOf(call);
    const kernel = viewing((view, text: Span, position: number, length: number) =>
      slice(view, units, text, position, length),
    );
    return withWhole(kernel, wholeSubstring);
  },
});

/** The same as `substring`. */
export const substr = substring;

/**
 * The first characters of a string, or bytes of a binary value.
 * @example left('Manhattan', 3)
 */
export const left = scalar({
  takes: ['text: any', 'length: int'],
  gives: 'text',
  resolve: textOrBytes(FIRST),
  kernel: (call) => {
    const units = unitsOf(call);
    return viewing((view, text: Span, length: number) => head(view, units, text, length));
  },
});

/**
 * The last characters of a string.
 * @example right('Manhattan', 3)
 */
export const right = scalar({ takes: ['text: string', 'length: int'], gives: 'string', kernel: () => viewing(tail) });

/**
 * What comes before the nth delimiter or, for a negative count, after the nth from the end. All of it if there are fewer.
 * @example substring_index('www.example.org', '.', 2)
 */
export const substring_index = scalar({
  takes: ['text: string', 'delimiter: string value', 'count: int'],
  gives: 'string',
  kernel: () => viewing(upToDelimiter),
});

/**
 * One of the parts between delimiters, counted from 1, or if negative from the end. Empty if there are fewer.
 * @example split_part('2020-03-08', '-', 2)
 */
export const split_part = scalar({
  takes: ['text: string', 'delimiter: string', 'part: int'],
  gives: 'string',
  kernel: () => withWhole(viewing(field), wholeField),
});

const SPACE = new Span(encodeText(' '));

/** SQL puts the characters to remove, if there are any, before the text. */
function trimming(
  side: string,
  remove: typeof trimBoth,
): Declared<ScalarFunction, ['textOrCharacters: string', 'text?: string'], 'string', 'any'> {
  return scalar({
    takes: ['textOrCharacters: string', 'text?: string'],
    gives: 'string',
    nulls: 'any',
    display: (args, { name }) => (args.length === 1 ? `${name}(${args[0]})` : `TRIM(${side} ${args.join(' FROM ')})`),
    kernel: ({ args }) =>
      args.length === 1
        ? viewing((view, text: Span) => remove(view, text, SPACE))
        : viewing((view, characters: Span, text: Span) => remove(view, text, characters)),
  });
}

/**
 * The text without the spaces at both ends. `trim(BOTH characters FROM text)` removes any of those characters instead.
 * @example trim('  fare  ')
 */
export const trim = trimming('BOTH', trimBoth);

/**
 * The text without the spaces at its start. `trim(LEADING characters FROM text)` removes any of those instead.
 * @example ltrim('  fare')
 */
export const ltrim = trimming('LEADING', trimStart);

/**
 * The text without the spaces at its end. `trim(TRAILING characters FROM text)` removes any of those instead.
 * @example rtrim('fare  ')
 */
export const rtrim = trimming('TRAILING', trimEnd);

/**
 * The text without any of the characters, or else the spaces, at both ends.
 * @example btrim('[[fare]]', '[]')
 */
export const btrim = scalar({
  takes: ['text: string', 'characters?: string'],
  gives: 'string',
  kernel: () => viewing((view, text: Span, characters: Span = SPACE) => trimBoth(view, text, characters)),
});
