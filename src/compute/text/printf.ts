// Format strings as Java's Formatter reads them: %[argument$][flags][width][.precision]conversion.
import { quoted, SluiceError } from '../../errors.js';
import {
  type DataType,
  INTEGRAL_BITS,
  isFloating,
  isIntegral,
  type IntegralKind,
  sqlName,
} from '../../types/data-type.js';
import type { Datum } from '../datum.js';
import type { Exact } from '../exact.js';
import type { Zone } from '../time/zone.js';
import { type Digits, digitsOf, fractionDigits, grouped, isNegative, rounded, wholeDigits } from './decimal-digits.js';
import { formatDatum } from './format.js';

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
}

interface Conversion {
  readonly flags: string;
  readonly hasPrecision: boolean;
  accepts(type: DataType): boolean;
  write(value: never, type: DataType, specifier: Specifier, zone: Zone): string;
}

export type Printer = (values: readonly Datum[]) => string;

/** Puts the sign, and any zeros that fill the width, before the digits. */
function signed(negative: boolean, digits: string, { flags, width }: Specifier): string {
  const positiveSign = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  const [before, after] = !negative ? [positiveSign, ''] : flags.includes('(') ? ['(', ')'] : ['-', ''];
  return before + (digits + after).padStart(flags.includes('0') ? width - before.length : 0, '0');
}

function fixed(value: Digits, places: number, { flags }: Specifier): string {
  const digits = rounded(value, value.point + places, 'up');
  const whole = grouped(wholeDigits(digits) || '0', flags.includes(',') ? 3 : 0);
  return places > 0 || flags.includes('#') ? `${whole}.${fractionDigits(digits).padEnd(places, '0')}` : whole;
}

function scientific(value: Digits, places: number, specifier: Specifier): string {
  const { digits, point } = rounded(value, places + 1, 'up');
  const exponent = String(Math.abs(point - 1)).padStart(2, '0');
  return `${fixed({ digits, point: 1 }, places, specifier)}e${point < 1 ? '-' : '+'}${exponent}`;
}

function general(value: Digits, precision: number, specifier: Specifier): string {
  const count = precision || 1;
  const { point } = rounded(value, count, 'up');
  return point > -4 && point <= count
    ? fixed(value, count - point, specifier)
    : scientific(value, count - 1, specifier);
}

function fractional(flags: string, layOut: typeof fixed): Conversion {
  return {
    flags,
    hasPrecision: true,
    accepts: (type) => isFloating(type) || type.kind === 'decimal',
    write: (value: Exact, type, specifier) => {
      if (Number.isNaN(value)) return 'NaN';
      if (value === Infinity || value === -Infinity) return signed(value < 0, 'Infinity', { ...specifier, width: 0 });
      return signed(isNegative(value), layOut(digitsOf(value, type), specifier.precision ?? 6, specifier), specifier);
    },
  };
}

/** A negative number is written as its two's complement. */
function unsigned(radix: number, marker: string): Conversion {
  return {
    flags: '-#0',
    hasPrecision: false,
    accepts: isIntegral,
    write: (value: Exact, { kind }, { flags, width }) => {
      const digits = BigInt.asUintN(INTEGRAL_BITS[kind as IntegralKind], BigInt(value)).toString(radix);
      const prefix = flags.includes('#') ? marker : '';
      return prefix + digits.padStart(flags.includes('0') ? width - prefix.length : 0, '0');
    },
  };
}

function textual(write: (value: Datum, type: DataType, zone: Zone) => string): Conversion {
  return {
    flags: '-',
    hasPrecision: true,
    accepts: () => true,
    write: (value: Datum, type, { precision }, zone) => write(value, type, zone).slice(0, precision),
  };
}

const CONVERSIONS: Readonly<Partial<Record<string, Conversion>>> = {
  s: textual(formatDatum),
  b: textual((value) => String(value !== false)),
  c: {
    flags: '-',
    hasPrecision: false,
    accepts: (type) => isIntegral(type) && type.kind !== 'bigint',
    write: (code: number) => {
      if (code >= 0 && code <= 0x10ffff) return String.fromCodePoint(code);
      throw new SluiceError(
        'INVALID_ARGUMENT',
        `%c cannot write ${code}, which is no code point. Use %d for a number.`,
      );
    },
  },
  d: {
    flags: '-+ 0,(',
    hasPrecision: false,
    accepts: isIntegral,
    write: (value: Exact, type, specifier) => signed(value < 0, fixed(digitsOf(value, type), 0, specifier), specifier),
  },
  o: unsigned(8, '0'),
  x: unsigned(16, '0x'),
  f: fractional('-#+ 0,(', fixed),
  e: fractional('-#+ 0(', scientific),
  g: fractional('-+ 0,(', general),
};

const TOKEN = /[^%]+|%(?:(\d+)\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d+))?(.?)/gsu;
/** Flags that are repeated, or that contradict each other. */
const CLASHING_FLAGS = /(.).*\1|\+.* | .*\+|-.*0|0.*-/;
const MOST_WIDTH = 2 ** 24;

function justified(text: string, { flags, width }: Specifier): string {
  return flags.includes('-') ? text.padEnd(width) : text.padStart(width);
}

function fits({ flags, width, precision }: Specifier, conversion: Conversion): boolean {
  return (
    Array.from(flags).every((flag) => `${conversion.flags}<`.includes(flag)) &&
    !CLASHING_FLAGS.test(flags) &&
    (width > 0 || !/[-0]/.test(flags)) &&
    (precision === undefined || conversion.hasPrecision) &&
    Math.max(width, precision ?? 0) <= MOST_WIDTH
  );
}

export function compilePrintf(format: string, types: readonly DataType[], zone: Zone): Printer {
  let [next, index] = [0, -1];
  const printers = Array.from(format.matchAll(TOKEN), (parts: (string | undefined)[]): Printer => {
    const [token = '', position, flags = '', width, precision, letter] = parts;
    if (letter === undefined) return () => token;
    const specifier = { flags, width: Number(width ?? 0), precision: precision ? Number(precision) : undefined };
    if (letter === 'n' || letter === '%') return () => (letter === 'n' ? '\n' : justified('%', specifier));
    const failure = (problem: string): SluiceError =>
      new SluiceError('INVALID_ARGUMENT', `In the format ${quoted(format)}, ${quoted(token)} ${problem}`);

    const conversion = CONVERSIONS[/[SBCXEG]/.test(letter) ? letter.toLowerCase() : letter];
    if (!conversion) throw failure('is not known. Use %s, %d, %f, %e, %g, %x, %o, %c, %b or %n, and %% for a % sign.');
    if (!fits(specifier, conversion))
      throw failure('has a flag, width or precision that does not suit it. Remove that.');
    if (!flags.includes('<')) index = position ? Number(position) - 1 : next++;
    if (index < 0 || index >= types.length)
      throw failure(`has no argument. There are ${types.length}, counted from 1.`);

    const [own, type, upper] = [index, types[index], letter < 'a'];
    const write = (value: Datum): string => {
      if (value === null) return (/b/i.test(letter) ? 'false' : 'null').slice(0, specifier.precision);
      if (!conversion.accepts(type)) throw failure(`cannot write a ${sqlName(type)}. Cast the argument, or use %s.`);
      return conversion.write(value as never, type, specifier, zone);
    };
    return (values) => justified(upper ? write(values[own]).toUpperCase() : write(values[own]), specifier);
  });
  return (values) => printers.reduce((text, print) => text + print(values), '');
}
