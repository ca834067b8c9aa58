// Spark's implicit conversions, with ANSI mode on.
import {
  BIGINT,
  type DataType,
  decimal,
  type DecimalType,
  DOUBLE,
  INTEGRAL_BITS,
  type IntegralKind,
  isDatetime,
  isFloating,
  isIntegral,
  isMonths,
  isNested,
  isNumeric,
  MAX_PRECISION,
  sameType,
  STRING,
} from './data-type.js';

const INTEGRAL_DIGITS: Readonly<Record<IntegralKind, number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };
const DATETIME_WIDTH: readonly string[] = ['date', 'timestamp_ntz', 'timestamp'];

/** The decimal type that holds every value of an exact type. */
export function asDecimal(type: DataType): DecimalType | undefined {
  if (type.kind === 'decimal') return type;
  return isIntegral(type) ? decimal(INTEGRAL_DIGITS[type.kind], 0) : undefined;
}

/** The wider of two types of one family (numbers, or dates and times). Strings stay strings. */
export function widerType(a: DataType, b: DataType): DataType | undefined {
  if (sameType(a, b) || b.kind === 'void') return a;
  if (a.kind === 'void') return b;
  if (isDatetime(a) && isDatetime(b)) return DATETIME_WIDTH.indexOf(a.kind) > DATETIME_WIDTH.indexOf(b.kind) ? a : b;
  if (isIntegral(a) && isIntegral(b)) return INTEGRAL_BITS[a.kind] > INTEGRAL_BITS[b.kind] ? a : b;
  const [left, right] = [asDecimal(a), asDecimal(b)];
  if (left && right) {
    const whole = Math.max(left.precision - left.scale, right.precision - right.scale);
    const scale = Math.min(Math.max(left.scale, right.scale), MAX_PRECISION - whole);
    return decimal(whole + scale, scale);
  }
  return isNumeric(a) && isNumeric(b) ? DOUBLE : undefined;
}

/** The type in which two values are compared or unioned: as `widerType`, and a string gives way to the other side. */
export function commonType(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  const wider = widerType(a, b);
  if (wider || (a.kind !== 'string' && b.kind !== 'string')) return wider;
  const other = a.kind === 'string' ? b : a;
  if (!ansi) return isNested(other) || other.kind === 'boolean' || other.kind === 'binary' ? undefined : STRING;
  if (isIntegral(other)) return BIGINT;
  if (isFloating(other) || other.kind === 'decimal') return DOUBLE;
  return isNested(other) ? undefined : other;
}

export function commonTypeOfAll(types: readonly DataType[], ansi: boolean): DataType | undefined {
  return types.reduce<DataType | undefined>((common, type) => common && commonType(common, type, ansi), types[0]);
}

/** Fits the type of an arithmetic result into 38 digits, giving up fraction digits down to six. */
export function fitDecimal(precision: number, scale: number): DecimalType {
  if (precision <= MAX_PRECISION) return decimal(precision, scale);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, 6)));
}

/** Whether a function that wants `to` casts an argument of `from` without being asked. */
export function castsImplicitly(from: DataType, to: DataType): boolean {
  if (from.kind === 'void' || sameType(from, to)) return true;
  if (from.kind === 'array' && to.kind === 'array') return castsImplicitly(from.element, to.element);
  if (isNested(from) || isNested(to)) return false;
  if (from.kind === 'string' || to.kind === 'string') return true;
  if (from.kind === 'interval' && to.kind === 'interval') return isMonths(from) === isMonths(to);
  return (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}

/** What a function of one number takes: a number, or else text or NULL as a double. */
export function numericParameter(type: DataType): DataType | undefined {
  return isNumeric(type) ? type : type.kind === 'string' || type.kind === 'void' ? DOUBLE : undefined;
}
