// The case, the number and the codes of a string's characters.
import type { ByteBuffer, Span } from '../../compute/bytes.js';
import { withWhole } from '../../compute/codegen/formula.js';
import { calling, inline } from '../../compute/codegen/kernels.js';
import { type Exact, remainderExact } from '../../compute/exact.js';
import { lowerCase, titleCase, upperCase } from '../../compute/text/letter-case.js';
import { CHARACTERS, codePointOf } from '../../compute/text/units.js';
import { wholeLength, wholeLower, wholeUpper } from '../../compute/whole/texts.js';
import { INT } from '../../types/data-type.js';
import { scalar } from '../definition.js';
import { writing } from './kernels.js';
import { FIRST, textOrBytes, unitsOf } from './text-or-bytes.js';

/**
 * The text in capital letters.
 * @example upper('Straße')
 */
export const upper = scalar({
  takes: ['text: string'],
  gives: 'string',
  kernel: () => withWhole(writing(upperCase), wholeUpper),
});

/** The same as `upper`. */
export const ucase = upper;

/**
 * The text in small letters.
 * @example lower('École')
 */
export const lower = scalar({
  takes: ['text: string'],
  gives: 'string',
  kernel: () => withWhole(writing(lowerCase), wholeLower),
});

/** The same as `lower`. */
export const lcase = lower;

/**
 * The text with a capital at its start and after each space, and small letters elsewhere.
 * @example initcap('new YORK city')
 */
export const initcap = scalar({ takes: ['text: string'], gives: 'string', kernel: () => writing(titleCase) });

/**
 * The number of characters in a string, or of bytes in a binary value.
 * @example length('héllo')
 */
export const length = scalar({
  takes: ['text: any'],
  gives: 'int',
  resolve: textOrBytes(FIRST, INT),
  kernel: (call) => {
    const units = unitsOf(call);
    return withWhole(
      calling((text: Span) => units.count(text)),
      wholeLength,
    );
  },
});

/** The same as `length`. */
export const char_length = length;

/** The same as `length`. */
export const character_length = length;

/** The same as `length`. */
export const len = length;

/**
 * The number of bytes in a binary value, or in a string as UTF-8.
 * @example octet_length('héllo')
 */
export const octet_length = scalar({
  takes: ['text: any'],
  gives: 'int',
  resolve: textOrBytes(FIRST, INT),
  kernel: () => inline(([{ value }]) => `${value}.end - ${value}.start`),
});

/**
 * Eight times `octet_length`.
 * @example bit_length('héllo')
 */
export const bit_length = scalar({
  takes: ['text: any'],
  gives: 'int',
  resolve: textOrBytes(FIRST, INT),
  kernel: () => inline(([{ value }]) => `(${value}.end - ${value}.start) << 3`),
});

/**
 * The code point of the first character, or 0 for the empty string.
 * @example ascii('Abc')
 */
export const ascii = scalar({
  takes: ['text: string'],
  gives: 'int',
  kernel: () =>
    calling((text: Span) =>
      text.start === text.end ? 0 : codePointOf(text.bytes, text.start, CHARACTERS.forward(text, text.start, 1)),
    ),
});

/**
 * The character whose code point is the number modulo 256, or the empty string for a negative number.
 * @example chr(65)
 */
export const chr = scalar({
  takes: ['code: bigint'],
  gives: 'string',
  kernel: () =>
    writing((out: ByteBuffer, code: Exact) =>
      code < 0 ? out : out.appendText(String.fromCharCode(Number(remainderExact(code, 256)))),
    ),
});

/** The same as `chr`. */
export const char = chr;
