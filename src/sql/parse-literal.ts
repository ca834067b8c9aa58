// Literals, with the types that Spark gives them.

import { absExact, exact, type Exact, fitsBits, negateExact } from '../compute/exact.js';
import { decimalOfText } from '../compute/text/parse-number.js';
import { intervalOfText, intervalOfUnits } from '../compute/time/intervals.js';
import { quoted } from '../errors.js';
import { type Literal, literal, TRUE } from '../plan/expression.js';
import type { Syntax } from '../plan/syntax.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DATE,
  decimal,
  DOUBLE,
  FLOAT,
  INT,
  INTEGRAL_BITS,
  type IntegralKind,
  interval,
  INTERVAL_UNITS,
  type IntervalType,
  type IntervalUnit,
  isFloating,
  isIntervalRange,
  MAX_PRECISION,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  VOID,
} from '../types/data-type.js';
import { Cursor } from './cursor.js';

const SUFFIX_TYPES: Readonly<Partial<Record<string, DataType>>> = {
  y: TINYINT,
  s: SMALLINT,
  l: BIGINT,
  f: FLOAT,
  d: DOUBLE,
};
const WORDS: Readonly<Partial<Record<string, Literal>>> = {
  NULL: literal(null, VOID),
  TRUE,
  FALSE: literal(false, BOOLEAN),
};
const PREFIX_TYPES: Readonly<Partial<Record<string, DataType>>> = {
  DATE,
  TIMESTAMP,
  TIMESTAMP_LTZ: TIMESTAMP,
  TIMESTAMP_NTZ,
};
const UNIT = /^(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND|MILLISECOND|MICROSECOND)S?$/;

/** The literal that comes next, if one does. */
export function parseLiteral(cursor: Cursor): Syntax | undefined {
  const { at } = cursor;
  const [{ kind }, word, next] = [cursor.peek(), cursor.spelling(), cursor.peek(1).kind];
  if (kind === 'string') return literal(parseString(cursor), STRING);
  if (kind === 'number' || (word === '-' && next === 'number')) {
    const text = (cursor.accept('-') ? '-' : '') + cursor.take().text;
    const number = numberLiteral(text.toLowerCase());
    if (number) return number;
    throw cursor.error(`${text} is beyond the range of its type.`, at);
  }
  if (kind === 'binary') {
    const { text } = cursor.take();
    if (!/^[\da-f]*$/i.test(text)) throw cursor.error(`${quoted(text)} is not hexadecimal.`, at);
    return literal(Uint8Array.from(Buffer.from(text.length % 2 === 0 ? text : `0${text}`, 'hex')), BINARY);
  }
  if (word === 'INTERVAL' && seesAmount(cursor, 1)) return parseInterval(cursor);
  const type = next === 'string' ? PREFIX_TYPES[word] : undefined;
  if (type || WORDS[word]) cursor.take();
  return type ? { kind: 'typed', type, text: parseString(cursor) } : WORDS[word];
}

/** Strings side by side are one. */
export function parseString(cursor: Cursor): string {
  if (cursor.peek().kind !== 'string') throw cursor.unexpected('a string');
  let text = '';
  while (cursor.peek().kind === 'string') text += cursor.take().text;
  return text;
}

function numberLiteral(text: string): Literal | undefined {
  const [, digits, suffix] = /^(.*?)(bd|[ysldf]|)$/.exec(text) as string[];
  const type = SUFFIX_TYPES[suffix] ?? (suffix === '' && digits.includes('e') ? DOUBLE : undefined);
  if (type && isFloating(type)) {
    const value = type === FLOAT ? Math.fround(Number(digits)) : Number(digits);
    return Number.isFinite(value) ? literal(value, type) : undefined;
  }
  const whole = suffix !== 'bd' && /^-?\d+$/.test(digits) ? exact(BigInt(digits)) : undefined;
  const fitting = (type ? [type] : [INT, BIGINT]).find(
    ({ kind }) => whole !== undefined && fitsBits(whole, INTEGRAL_BITS[kind as IntegralKind]),
  );
  if (fitting) return literal(whole as Exact, fitting);
  return type ? undefined : decimalLiteral(digits);
}

function decimalLiteral(text: string): Literal | undefined {
  const [mantissa, exponent = '0'] = text.split('e');
  const scale = Math.max(0, (mantissa.split('.').at(1)?.length ?? 0) - Number(exponent));
  const unscaled = scale <= MAX_PRECISION ? decimalOfText(text, scale) : undefined;
  const precision = unscaled === undefined ? Infinity : Math.max(String(absExact(unscaled)).length, scale);
  return precision <= MAX_PRECISION ? literal(unscaled as Exact, decimal(precision, scale)) : undefined;
}

function seesAmount(cursor: Cursor, ahead: number): boolean {
  const signs = ['-', '+'].includes(cursor.spelling(ahead)) ? 1 : 0;
  const { kind } = cursor.peek(ahead + signs);
  return (
    (kind === 'string' && ahead > 0) ||
    (['string', 'number'].includes(kind) && UNIT.test(cursor.spelling(ahead + signs + 1)))
  );
}

/** `INTERVAL '1 day'`, `INTERVAL 1 DAY 2 HOURS` or `INTERVAL '1 02' DAY TO HOUR`. */
function parseInterval(cursor: Cursor): Literal {
  const { at } = cursor;
  cursor.take();
  const parts: string[] = [];
  let found: { value: Exact | undefined; type: IntervalType } | undefined;
  do {
    const [negative, { text }] = [cursor.oneOf('-', '+') === '-', cursor.take()];
    const unit = UNIT.test(cursor.spelling()) ? cursor.take().text.toLowerCase() : '';
    parts.push(`${negative ? '-' : ''}${text} ${unit}`.replace(/^--/, ''));
    if (parts.length > 1 || !cursor.accept('TO')) continue;
    const type = interval(unit as IntervalUnit, cursor.name('a unit').toLowerCase() as IntervalUnit);
    const value = INTERVAL_UNITS.includes(type.from) && isIntervalRange(type) ? intervalOfText(text, type) : undefined;
    found = { type, value: negative && value !== undefined ? negateExact(value) : value };
  } while (!found && seesAmount(cursor, 0));
  found ??= intervalOfUnits(parts.join(' ').trim());
  if (found?.value !== undefined) return literal(found.value, found.type);
  throw cursor.error(
    "This is no valid interval. Write INTERVAL 90 MINUTES or INTERVAL '1 02:30' DAY TO MINUTE, and keep months apart from days.",
    at,
  );
}
