// Spark's implicit conversions. With ANSI mode on a string gives way to the other type; with it off, mostly the reverse.
import {
  array,
  BIGINT,
  type DataType,
  decimal,
  type DecimalType,
  DOUBLE,
  FLOAT,
  INTEGRAL_BITS,
  type IntegralKind,
  interval,
  INTERVAL_UNITS,
  type IntervalType,
  isDatetime,
  isFloating,
  isIntegral,
  isMonths,
  isNested,
  isNumeric,
  MAX_PRECISION,
  sameName,
  sameType,
  STRING,
  type StructType,
} from './data-type.js';

const INTEGRAL_DIGITS: Readonly<Record<IntegralKind, number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };
const DATETIME_WIDTH: readonly string[] = ['date', 'timestamp_ntz', 'timestamp'];

/** The type that two different types, neither of them nested, meet in. */
type Meeting = (a: DataType, b: DataType) => DataType | undefined;

/** The decimal type that holds every value of an exact type. */
export function asDecimal(type: DataType): DecimalType | undefined {
  if (type.kind === 'decimal') return type;
  return isIntegral(type) ? decimal(INTEGRAL_DIGITS[type.kind], 0) : undefined;
}

/** Goes through arrays, maps and structs, and leaves their innermost parts to `meet`. */
function merged(a: DataType, b: DataType, meet: Meeting): DataType | undefined {
  if (b.kind === 'void') return a;
  if (a.kind === 'void') return b;
  if (a.kind === 'struct' && b.kind === 'struct') return mergedStructs(a, b, meet);
  if (sameType(a, b)) return a;
  if (a.kind === 'array' && b.kind === 'array') {
    const element = merged(a.element, b.element, meet);
    return element && array(element);
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [merged(a.key, b.key, meet), merged(a.value, b.value, meet)];
    const parsesKeys = key?.kind !== 'string' && (a.key.kind === 'string' || b.key.kind === 'string');
    return key && value && !parsesKeys ? { kind: 'map', key, value } : undefined;
  }
  return isNested(a) || isNested(b) ? undefined : meet(a, b);
}

function mergedStructs(a: StructType, b: StructType, meet: Meeting): StructType | undefined {
  if (a.fields.length !== b.fields.length) return undefined;
  const fields = a.fields.map(({ name, type, nullable }, index) => {
    const other = b.fields[index];
    const common = sameName(name, other.name) ? merged(type, other.type, meet) : undefined;
    return common && { name, type: common, nullable: nullable || other.nullable };
  });
  return fields.every((field) => field !== undefined) ? { kind: 'struct', fields } : undefined;
}

function widerInterval(a: IntervalType, b: IntervalType): IntervalType | undefined {
  const units = INTERVAL_UNITS.filter((unit) => [a.from, a.to, b.from, b.to].includes(unit));
  return isMonths(a) === isMonths(b) ? interval(units[0], units[units.length - 1]) : undefined;
}

function widerInFamily(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  if (isDatetime(a) && isDatetime(b)) return DATETIME_WIDTH.indexOf(a.kind) > DATETIME_WIDTH.indexOf(b.kind) ? a : b;
  if (a.kind === 'interval' && b.kind === 'interval') return widerInterval(a, b);
  if (isIntegral(a) && isIntegral(b)) return INTEGRAL_BITS[a.kind] > INTEGRAL_BITS[b.kind] ? a : b;
  const [left, right] = [asDecimal(a), asDecimal(b)];
  if (left && right) {
    const whole = Math.max(left.precision - left.scale, right.precision - right.scale);
    const scale = Math.min(Math.max(left.scale, right.scale), MAX_PRECISION - whole);
    return decimal(whole + scale, scale);
  }
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  return !ansi && [a, b].every((type) => isIntegral(type) || type.kind === 'float') ? FLOAT : DOUBLE;
}

/** The wider of two types of one family: numbers, dates and times, or intervals. Strings stay strings. */
export function widerType(a: DataType, b: DataType, ansi: boolean = true): DataType | undefined {
  return merged(a, b, (left, right) => widerInFamily(left, right, ansi));
}

/** The type that stands beside a string, if just one of the two is a string. */
function besideString(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === b.kind) return undefined;
  return a.kind === 'string' ? b : b.kind === 'string' ? a : undefined;
}

function commonWithString(other: DataType, ansi: boolean): DataType | undefined {
  if (!ansi) return other.kind === 'boolean' || other.kind === 'binary' ? undefined : STRING;
  if (isIntegral(other)) return BIGINT;
  if (isFloating(other) || other.kind === 'decimal') return DOUBLE;
  return other.kind === 'interval' ? undefined : other;
}

/** The type of a union, or of a choice between two values: as `widerType`, but a string may stand on one side. */
export function commonType(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  return merged(a, b, (left, right) => {
    const other = besideString(left, right);
    return other ? commonWithString(other, ansi) : widerInFamily(left, right, ansi);
  });
}

export function commonTypeOfAll(types: readonly DataType[], ansi: boolean): DataType | undefined {
  // With ANSI mode off, a string among them joins types that have nothing else in common.
  const start = (ansi ? undefined : types.find(({ kind }) => kind === 'string')) ?? types[0];
  return types.reduce<DataType | undefined>((common, type) => common && commonType(common, type, ansi), start);
}

/** Whether two types differ at most in the names of their fields. */
export function sameShape(a: DataType, b: DataType): boolean {
  if (a.kind === 'array' && b.kind === 'array') return sameShape(a.element, b.element);
  if (a.kind !== 'struct' || b.kind !== 'struct') return sameType(a, b);
  return a.fields.length === b.fields.length && a.fields.every(({ type }, at) => sameShape(type, b.fields[at].type));
}

/** Inside arrays and structs that are compared, a decimal meets only the integers that it holds. */
function comparedParts(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  const wider = widerInFamily(a, b, ansi);
  const decimals = [a, b].filter(({ kind }) => kind === 'decimal');
  return decimals.length === 0 || (decimals.length === 1 && wider && sameType(wider, decimals[0])) ? wider : undefined;
}

/** The type in which `=` and `<` compare two values. */
export function comparisonType(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  if (isNested(a) || isNested(b))
    return sameShape(a, b) ? a : merged(a, b, (left, right) => comparedParts(left, right, ansi));
  const other = besideString(a, b);
  if (ansi || !other || other.kind === 'void') return commonType(a, b, ansi);
  return other.kind === 'decimal' ? DOUBLE : other.kind === 'interval' ? undefined : other;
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
