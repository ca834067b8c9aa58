// Numbers laid out by a pattern of Java's DecimalFormat, such as `#,##0.00;(#)`, with the symbols of US English.
import { quoted, SluiceError } from '../../errors.js';
import { type DataType, isFloating } from '../../types/data-type.js';
import { type Exact, multiplyExact } from '../exact.js';
import {
  digitsOf,
  digitsOfDouble,
  fractionDigits,
  grouped,
  isNegative,
  rounded,
  wholeDigits,
} from './decimal-digits.js';

type Affixes = readonly [prefix: string, suffix: string];

export interface NumberLayout {
  readonly positive: Affixes;
  readonly negative: Affixes;
  readonly multiplier: number;
  readonly groupSize: number;
  readonly leastWhole: number;
  readonly leastFraction: number;
  readonly mostFraction: number;
  readonly alwaysPoint: boolean;
}

const AFFIX = "((?:'[^']*'|[^'#0,.;])*)";
const PATTERN = new RegExp(`^${AFFIX}([#,]*[0,]*)(?:(\\.)(0*)(#*))?(E0+)?${AFFIX}(?:;${AFFIX}[#0,.]*${AFFIX})?$`);
const QUOTED = /'(?:[^']|'')*'/g;

/** No double has a digit beyond these, and Java writes no more. */
const MOST_DECIMALS = 340;

export function layoutWithDecimals(count: number): NumberLayout {
  if (count > MOST_DECIMALS) {
    throw new SluiceError(
      'LIMIT_EXCEEDED',
      `A number cannot have ${count} decimals. Ask for ${MOST_DECIMALS} at most.`,
    );
  }
  return { ...DEFAULT_LAYOUT, leastFraction: count, mostFraction: count };
}

export function parseLayout(pattern: string): NumberLayout {
  if (pattern === '') return DEFAULT_LAYOUT;
  const parts: (string | undefined)[] | null = PATTERN.exec(pattern);
  const [, prefix = '', whole = '', point, zeros = '', optional = '', exponent, suffix = '', ...other] = parts ?? [];
  if (!parts || whole.endsWith(',')) {
    throw new SluiceError('INVALID_ARGUMENT', `${quoted(pattern)} is not a number format. Write one like "#,##0.00".`);
  }
  if (exponent) {
    const problem = `The number format ${quoted(pattern)} has an exponent, which is not supported.`;
    throw new SluiceError('UNSUPPORTED_FEATURE', `${problem} Use format_string with %e.`);
  }
  const [positive, negative] = [affixesOf(prefix, suffix), affixesOf(other[0], other[1])];
  const hasNegative = /;./.test(pattern.replace(QUOTED, '?')) && negative.join() !== positive.join();
  const symbols = (prefix + suffix).replace(QUOTED, '');
  // With a point and no 0 at all, the digit beside the point counts as one.
  const needsZero = point !== undefined && !(whole + zeros).includes('0');
  return {
    positive,
    negative: hasNegative ? negative : [`-${positive[0]}`, positive[1]],
    multiplier: symbols.includes('%') ? 100 : symbols.includes('‰') ? 1000 : 1,
    groupSize: whole.includes(',') ? whole.length - 1 - whole.lastIndexOf(',') : 0,
    leastWhole: needsZero && whole ? 1 : whole.replace(/[#,]/g, '').length,
    leastFraction: needsZero && !whole && optional ? 1 : zeros.length,
    mostFraction: zeros.length + optional.length,
    alwaysPoint: point !== undefined && (whole === '' || zeros + optional === ''),
  };
}

function affixesOf(prefix: string = '', suffix: string = ''): Affixes {
  const spelt = (token: string): string =>
    token === '¤' ? '$' : token === '¤¤' ? 'USD' : token === "''" ? "'" : token.slice(1, -1).replaceAll("''", "'");
  const plain = (affix: string): string => affix.replace(/\u00a4\u00a4?|''|'(?:[^']|'')*'/g, spelt);
  return [plain(prefix), plain(suffix)];
}

const DEFAULT_LAYOUT = parseLayout('#,##0');

/** Enough of a double's expansion to tell a true half from a value that only prints as one. */
const TRUE_DIGITS = 100;

export function layOutNumber(value: Exact, type: DataType, layout: NumberLayout): string {
  if (Number.isNaN(value)) return 'NaN';
  const [prefix, suffix] = isNegative(value) ? layout.negative : layout.positive;
  const scaled = isFloating(type) ? Number(value) * layout.multiplier : multiplyExact(value, layout.multiplier);
  if (scaled === Infinity || scaled === -Infinity) return `${prefix}∞${suffix}`;
  let digits = digitsOf(scaled, type);
  // Java does take 0.0005, 0.00005 and so on for halves.
  const takenForHalf = digits.digits === '5' && digits.point <= -3;
  if (isFloating(type) && !takenForHalf && fractionDigits(digits).slice(layout.mostFraction) === '5') {
    digits = digitsOfDouble(scaled as number, TRUE_DIGITS);
  }
  digits = rounded(digits, digits.point + layout.mostFraction, 'even');
  const fraction = fractionDigits(digits).padEnd(layout.leastFraction, '0');
  const whole = wholeDigits(digits).padStart(fraction ? layout.leastWhole : layout.leastWhole || 1, '0');
  return `${prefix}${grouped(whole, layout.groupSize)}${fraction || layout.alwaysPoint ? '.' : ''}${fraction}${suffix}`;
}
