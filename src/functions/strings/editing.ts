// Functions that fill, repeat, turn round or replace the characters of a string.
import { encodeText, Span } from '../../compute/bytes.js';
import { inline } from '../../compute/codegen/kernels.js';
import { overlaid, padded, repeated, replaced, reversed, translated, translationOf } from '../../compute/text/edits.js';
import { type Declared, scalar, type ScalarFunction } from '../definition.js';
import { compiling, writing } from './kernels.js';
import { FIRST, textOrBytes, unitsOf } from './text-or-bytes.js';

const [SPACE, ZERO_BYTE] = [new Span(encodeText(' ')), new Span(new Uint8Array(1))];

function padding(
  side: 'start' | 'end',
): Declared<ScalarFunction, ['text: any', 'length: int', 'pad?: any value'], 'text', 'any'> {
  return scalar({
    takes: ['text: any', 'length: int', 'pad?: any value'],
    gives: 'text',
    nulls: 'any',
    resolve: textOrBytes((index) => index !== 1),
    display: (args, { name, result }) =>
      `${name}(${[...args, result.kind === 'binary' ? "X'00'" : ' '].slice(0, 3).join(', ')})`,
    kernel: (call) => {
      const [units, blank] = [unitsOf(call), call.result.kind === 'binary' ? ZERO_BYTE : SPACE];
      return writing((out, text: Span, length: number, pad: Span = blank) =>
        padded(out, side, units, text, length, pad),
      );
    },
  });
}

/**
 * The text filled up at its start to a length, or cut to it. The pad is a space, or for a binary value a zero byte.
 * @example lpad('7', 3, '0')
 */
export const lpad = padding('start');

/**
 * The text filled up at its end to a length, or cut to it. The pad is a space, or for a binary value a zero byte.
 * @example rpad('7', 3, '.')
 */
export const rpad = padding('end');

/**
 * The text, a number of times.
 * @example repeat('ab', 3)
 */
export const repeat = scalar({
  takes: ['text: string', 'times: int'],
  gives: 'string',
  kernel: () => writing(repeated),
});

/**
 * A number of spaces.
 * @example concat('a', space(3), 'b')
 */
export const space = scalar({
  takes: ['count: int'],
  gives: 'string',
  kernel: () => writing((out, count: number) => repeated(out, SPACE, count)),
});

/**
 * The characters of a string, bytes of a binary value or elements of an array, from last to first.
 * @example reverse('stressed')
 */
export const reverse = scalar({
  takes: ['value: any'],
  gives: 'text',
  resolve: (args) => (args[0].type.kind === 'array' ? { result: args[0].type } : textOrBytes(FIRST)(args)),
  kernel: (call) => {
    if (call.result.kind === 'array') return inline(([{ value }]) => `${value}.toReversed()`);
    const units = unitsOf(call);
    return writing((out, text: Span) => reversed(out, units, text));
  },
});

/**
 * The text with every occurrence of one string replaced by another, or removed.
 * @example replace('2020/03/08', '/', '-')
 */
export const replace = scalar({
  takes: ['text: string', 'search: string', 'replacement: string = ""'],
  gives: 'string',
  kernel: () => writing(replaced),
});

/**
 * The text with each character of `from` replaced by the one at the same place in `to`, or removed if `to` is too short.
 * @example translate('1.234,50 €', ',. €', '.')
 */
export const translate = scalar({
  takes: ['text: string', 'from: string value', 'to: string value'],
  gives: 'string',
  kernel: ({ args }) => {
    const tableFor = compiling(args.slice(1), translationOf);
    return writing((out, text: Span, from: Span, to: Span) => translated(out, text, tableFor(from, to)));
  },
});

/**
 * The text with `insert` in the place of the characters from a position on: `length` of them, or as many as it has itself.
 * @example overlay('4111 1111 1111', '****', 6)
 */
export const overlay = scalar({
  takes: ['text: any', 'insert: any', 'position: int', 'length: int = -1'],
  gives: 'text',
  resolve: (args) =>
    (args[0].type.kind === 'binary') === (args[1].type.kind === 'binary')
      ? textOrBytes((index) => index < 2)(args)
      : undefined,
  kernel: (call) => {
    const units = unitsOf(call);
    return writing((out, text: Span, insert: Span, position: number, length: number) =>
      overlaid(out, units, text, insert, position, length),
    );
  },
});
