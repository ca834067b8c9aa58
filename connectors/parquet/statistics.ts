// Decides from a column chunk's statistics whether any of its rows can satisfy a predicate.
import { compareSpans, Span } from '../../src/compute/bytes.js';
import { type Datum, datumAt, type Scalar, toScalar, vectorOf } from '../../src/compute/datum.js';
import type { Predicate } from '../../src/plan/connector.js';
import { BINARY, isFloating } from '../../src/types/data-type.js';
import type { Converter } from './convert.js';
import { PlainDecoder } from './plain.js';
import type { Leaf } from './schema.js';
import { Physical, type Statistics } from './thrift.js';

export function mayMatch(
  predicate: Predicate,
  statistics: Statistics,
  rows: number,
  leaf: Leaf,
  convert: Converter,
): boolean {
  const nulls = statistics.null_count ?? undefined;
  if (predicate.test === 'isnull') return nulls === undefined || nulls > 0;
  if (nulls === rows) return false;
  const bounds = boundsOf(statistics, leaf, convert);
  if (!bounds || predicate.test === 'isnotnull') return true;
  const [min, max] = bounds;
  // Bounds leave out NaN, which Spark orders above every number.
  const mayHoldNaN = isFloating(leaf.type);
  const within = (value: NonNullable<Datum>): boolean => !below(toScalar(value), min) && !below(max, toScalar(value));
  if (predicate.test === 'in') return predicate.values.some(within);
  if (!('value' in predicate) || Number.isNaN(predicate.value)) return true;
  const value = toScalar(predicate.value);
  switch (predicate.test) {
    case '<':
      return below(min, value);
    case '<=':
      return !below(value, min);
    case '>':
      return mayHoldNaN || below(value, max);
    case '>=':
      return mayHoldNaN || !below(max, value);
  }
}

function below(a: Scalar, b: Scalar): boolean {
  return a instanceof Span ? compareSpans(a, b as Span) < 0 : a < b;
}

function boundsOf(statistics: Statistics, leaf: Leaf, convert: Converter): [Scalar, Scalar] | undefined {
  const { physical, adjust, type } = leaf;
  // INT96 and INTERVAL have no agreed order, and local times do not map to instants in order when clocks go forward.
  if (physical === Physical.INT96 || adjust === 'interval') return undefined;
  const signed = physical < Physical.BYTE_ARRAY && adjust !== 'unsigned';
  const stored = [
    statistics.min_value ?? (signed ? statistics.min : null),
    statistics.max_value ?? (signed ? statistics.max : null),
  ];
  try {
    const bounds = stored.flatMap((bound) => {
      if (bound === null || bound === undefined) return [];

      const value = convert(
        physical === Physical.BYTE_ARRAY ? vectorOf(BINARY, [bound]) : new PlainDecoder(bound, leaf).read(1),
      );
      const datum = type.kind === 'timestamp_ntz' && value.type.kind === 'timestamp' ? null : datumAt(value, 0);
      return datum === null || Number.isNaN(datum) ? [] : [toScalar(datum)];
    });
    return bounds.length === 2 ? [bounds[0], bounds[1]] : undefined;
  } catch {
    // Writers may shorten a bound so that it is no valid value. The rows themselves decide then.
    return undefined;
  }
}
