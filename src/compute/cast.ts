// Casts between types. `casts/` says what each value becomes; this decides what happens to one that does not fit.
import { quoted, SluiceError } from '../errors.js';
import {
  type DataType,
  INTEGRAL_BITS,
  isFloating,
  isIntegral,
  isNested,
  sameType,
  scaleOf,
  sqlName,
} from '../types/data-type.js';
import { vector } from './batch.js';
import { type Conversion, flatConversion } from './casts/flat.js';
import { legacyConversion, mayGiveNull } from './casts/legacy.js';
import { nestedConversion, type PartCast } from './casts/nested.js';
import { placeholder } from './codegen/access.js';
import { type Kernel, withWhole } from './codegen/formula.js';
import { calling, callingOrNull, identity, inline } from './codegen/kernels.js';
import { type Shortcut, withShortcut } from './codegen/shortcut.js';
import { type Scalar, toDatum, toScalar } from './datum.js';
import type { Exact } from './exact.js';
import { formatDatum } from './text/format.js';
import { decimalOfText } from './text/parse-number.js';
import { inZone } from './time/zone-code.js';
import { UTC, type Zone } from './time/zone.js';
import { wholeWidening } from './whole/integers.js';

/** What becomes of a value that does not fit: an error, a null, or what Spark gives with ANSI mode off. */
export type CastMode = 'ansi' | 'try' | 'legacy';

export function canCast(from: DataType, to: DataType, mode: CastMode): boolean {
  return datumCast(from, to, UTC, mode) !== undefined;
}

/** Whether the cast can make a null of a value. */
export function castGivesNulls(from: DataType, to: DataType, mode: CastMode): boolean {
  return mode === 'try' ? !sameType(from, to) : !raises(from, to, mode) && mayGiveNull(from, to);
}

export function castKernel(from: DataType, to: DataType, zone: Zone, mode: CastMode): Kernel {
  const [kernel, places] = [rowCast(from, to, zone, mode), scaleOf(to) - scaleOf(from)];
  const isExact = isIntegral(from) || from.kind === 'decimal';
  const widens = isExact && places >= 0 && (to.kind === 'decimal' || to.kind === 'bigint') && !sameType(from, to);
  return widens ? withWhole(kernel, wholeWidening(places)) : kernel;
}

function rowCast(from: DataType, to: DataType, zone: Zone, mode: CastMode): Kernel {
  if (from.kind === 'void') return () => ({ type: to, value: placeholder(to), isNull: 'true' });
  if (to.kind === 'double' && NARROW_NUMBERS.includes(from.kind)) return toDouble;
  if (sameType(from, to) || keepsBits(from, to, zone) || keepsScalar(from, to)) return identity;
  if (isIntegral(from) && to.kind === 'double') return inline(([{ value }]) => `Number(${value})`);
  const convert = conversion(from, to, zone, mode);
  if (!convert) throw new SluiceError('DATATYPE_MISMATCH', `${sqlName(from)} cannot be cast to ${sqlName(to)}.`);
  if (isIntegral(to) && (isIntegral(from) || isFloating(from)))
    return withShortcut((value) => truncation(value, INTEGRAL_BITS[to.kind]), convert);
  const shift = SHIFTS[`${from.kind} to ${to.kind}`];
  if (shift && !castGivesNulls(from, to, mode)) return inZone(zone, shift, convert as (micros: Exact) => Exact);
  return castGivesNulls(from, to, mode) ? callingOrNull(convert) : calling(convert as (value: never) => Scalar);
}

/** The cast of plain data, or `undefined` if there is none between these types. */
export function datumCast(from: DataType, to: DataType, zone: Zone, mode: CastMode): PartCast | undefined {
  if (from.kind === 'void' || sameType(from, to)) return (datum) => datum;
  const convert = conversion(from, to, zone, mode);
  if (!convert) return undefined;
  return (datum) => {
    const result = datum === null ? undefined : convert(toScalar(datum) as never);
    return result === undefined ? null : toDatum(result, to);
  };
}

/** Whether a cast changes only the type of a vector, and none of its buffers. */
export function keepsBits(from: DataType, to: DataType, zone: Zone): boolean {
  return zone === UTC && [from, to].every(({ kind }) => kind === 'timestamp' || kind === 'timestamp_ntz');
}

/** Widenings that leave the value in a loop as it is. */
function keepsScalar(from: DataType, to: DataType): boolean {
  if (isIntegral(from) && isIntegral(to)) return INTEGRAL_BITS[from.kind] < INTEGRAL_BITS[to.kind];
  return from.kind === 'string' && to.kind === 'binary';
}

const NARROW_NUMBERS = ['tinyint', 'smallint', 'int', 'float'];

const toDouble = withWhole(identity, ([{ values, validity }], length, type) =>
  vector(type, length, new Float64Array(values), validity),
);

function truncation(value: string, bits: number): Shortcut {
  const limit = 2 ** (Math.min(bits, 53) - 1);
  return {
    when: `${value} >= ${-limit} && ${value} < ${limit}`,
    gives: bits > 32 ? `Math.trunc(${value}) + 0` : `${value} | 0`,
  };
}

/** The code of the casts that depend on the zone, given its offset. */
const SHIFTS: Readonly<Partial<Record<string, (value: string, offset: string) => string>>> = {
  'timestamp_ntz to timestamp': (value, offset) => `${value} - ${offset}`,
  'timestamp to timestamp_ntz': (value, offset) => `${value} + ${offset}`,
  'timestamp to date': (value, offset) => `Math.floor((${value} + ${offset}) / 864e8)`,
};

/** Intervals are newer than ANSI mode, and fail with it off too. So does what Spark's old casts do not make null. */
function raises(from: DataType, to: DataType, mode: CastMode): boolean {
  if (mode !== 'legacy') return mode === 'ansi';
  return from.kind === 'interval' || to.kind === 'interval' || !mayGiveNull(from, to);
}

function conversion(from: DataType, to: DataType, zone: Zone, mode: CastMode): Conversion | undefined {
  if (isNested(from)) {
    if (from.kind === 'map' && to.kind === 'map' && mode !== 'ansi' && mayGiveNull(from.key, to.key)) return undefined;
    return nestedConversion(from, to, (part, target) => datumCast(part, target, zone, mode));
  }
  const convert = (mode === 'legacy' ? legacyConversion(from, to) : undefined) ?? flatConversion(from, to, zone);
  if (!convert || !raises(from, to, mode)) return convert;
  return (value) => convert(value) ?? fail(value, from, to, zone);
}

function fail(value: Scalar, from: DataType, to: DataType, zone: Zone): never {
  const text = formatDatum(toDatum(value, from), from, zone);
  const malformed =
    from.kind === 'string'
      ? to.kind !== 'decimal' || decimalOfText(text.trim(), 0) === undefined
      : to.kind === 'timestamp' && !Number.isFinite(Number(value));
  if (malformed) {
    throw new SluiceError(
      'CAST_INVALID_INPUT',
      `${quoted(text)} is not a valid ${sqlName(to)}. Correct or filter it, or use try_cast to get a null.`,
    );
  }
  throw new SluiceError('CAST_OVERFLOW', `The ${sqlName(from)} ${text} does not fit ${sqlName(to)}. Use a wider type.`);
}
