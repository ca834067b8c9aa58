// Numbers and bytes written in other bases.
import { ByteBuffer, encodeText, type Span } from '../../compute/bytes.js';
import { calling, callingOrNull, onData } from '../../compute/codegen/kernels.js';
import type { Kernel } from '../../compute/codegen/formula.js';
import type { Exact } from '../../compute/exact.js';
import { quoted, SluiceError } from '../../errors.js';
import { BIGINT, isNested, isNumeric, STRING } from '../../types/data-type.js';
import { scalar } from '../definition.js';

const HEX_DIGITS = encodeText('0123456789ABCDEF');
/** What each byte is worth as a digit, with letters of either case from 10. The others are digits of no base. */
const DIGIT_VALUES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 36);
  return Number.isNaN(value) ? 0xff : value;
});
const MAX_UNSIGNED = 2n ** 64n - 1n;

/** A negative number is written as its two's complement. */
function unsignedText(value: Exact, base: number): string {
  return (value < 0 ? BigInt.asUintN(64, BigInt(value)) : value).toString(base).toUpperCase();
}

function inBase(base: number): Kernel {
  return onData((value: Exact) => unsignedText(value, base));
}

function hexOfBytes(): Kernel {
  const out = new ByteBuffer();
  return calling(({ bytes, start, end }: Span) => {
    out.clear().reserve(2 * (end - start));
    for (let at = start; at < end; at++) {
      out.bytes[out.end++] = HEX_DIGITS[bytes[at] >> 4];
      out.bytes[out.end++] = HEX_DIGITS[bytes[at] & 15];
    }
    return out;
  });
}

/**
 * A BIGINT in base 2.
 * @example bin(13)
 */
export const bin = scalar({ takes: ['value: bigint'], gives: 'string', kernel: () => inBase(2) });

/**
 * A BIGINT in base 16, or the bytes of a string or a binary value as two such digits each.
 * @example hex('Ab')
 */
export const hex = scalar({
  takes: ['value: any'],
  gives: 'string',
  resolve: ([{ type }]) => {
    if (isNested(type)) return undefined;
    return { parameters: [isNumeric(type) ? BIGINT : type.kind === 'binary' ? type : STRING], result: STRING };
  },
  kernel: ({ args }) => (args[0].type.kind === 'bigint' ? inBase(16) : hexOfBytes()),
});

/**
 * The bytes that hexadecimal digits spell, or null if there is any other character.
 * @example string(unhex('4162'))
 */
export const unhex = scalar({
  takes: ['digits: string'],
  gives: 'binary',
  nulls: 'always',
  kernel: () => {
    const out = new ByteBuffer();
    return callingOrNull(({ bytes, start, end }: Span) => {
      out.clear();
      // With an odd count, the first digit is a byte by itself.
      for (let at = start - ((end - start) & 1); at < end; at += 2) {
        const high = at < start ? 0 : DIGIT_VALUES[bytes[at]];
        const low = DIGIT_VALUES[bytes[at + 1]];
        if ((high | low) > 15) return undefined;
        out.appendByte((high << 4) | low);
      }
      return out;
    });
  },
});

/** Reads up to the first character that is no digit of the base, and stops once the number is beyond 64 bits. */
function leadingNumber(digits: string, base: number): bigint {
  let value = 0n;
  for (const byte of encodeText(digits)) {
    if (DIGIT_VALUES[byte] >= base || value > MAX_UNSIGNED) break;
    value = value * BigInt(base) + BigInt(DIGIT_VALUES[byte]);
  }
  return value;
}

function convertBase(text: string, from: number, to: number, ansi: boolean): string | undefined {
  const number = text.replace(/^ +/, '');
  if (number === '' || [from, Math.abs(to)].some((base) => base < 2 || base > 36)) return undefined;
  const negative = number.startsWith('-');
  const size = leadingNumber(number.slice(negative ? 1 : 0), from);
  if (size > MAX_UNSIGNED && ansi)
    throw new SluiceError('ARITHMETIC_OVERFLOW', `conv cannot fit ${quoted(text)} in 64 bits. Convert it in parts.`);
  const signed = size > MAX_UNSIGNED ? -1n : BigInt.asIntN(64, size);
  if (to > 0) return unsignedText(!negative ? signed : signed < 0n ? -1n : -signed, to);
  return `${negative || signed < 0n ? '-' : ''}${unsignedText(signed < 0n ? -signed : signed, -to)}`;
}

/**
 * Rewrites a 64-bit number from one base in another, each from 2 to 36. The result is unsigned unless `toBase` is negative.
 * @example conv('ff', 16, 2)
 */
export const conv = scalar({
  takes: ['number: string', 'fromBase: int', 'toBase: int'],
  gives: 'string',
  nulls: 'always',
  kernel: ({ ansi }) => onData((text: string, from: number, to: number) => convertBase(text, from, to, ansi)),
});
