// The types of what collections hold, and how far Spark widens them to match a value.

import { commonTypeOfAll, widerType } from '../../types/coercion.js';
import {
  array,
  type ArrayType,
  type DataType,
  isOrderable,
  type MapType,
  sameType,
  VOID,
} from '../../types/data-type.js';
import type { Argument, Dialect, Signature } from '../definition.js';

export function elementOf({ type }: Argument): DataType {
  return (type as ArrayType).element;
}

export function mapOf({ type }: Argument): MapType {
  return type as MapType;
}

/** `undefined` if either part is, or if the keys could not be told apart. */
export function mapType(key: DataType | undefined, value: DataType | undefined): MapType | undefined {
  return key && value && isOrderable(key) ? { kind: 'map', key, value } : undefined;
}

/** Spark does not narrow a BIGINT, or read a string, to get a count or an index. */
export function fitsInt({ type }: Argument): boolean {
  return ['void', 'tinyint', 'smallint', 'int'].includes(type.kind);
}

export function isText({ type }: Argument): boolean {
  return type.kind === 'string' || type.kind === 'void';
}

export function commonTypeOf(args: readonly Argument[], { ansi }: Dialect): DataType | undefined {
  return args.length === 0
    ? VOID
    : commonTypeOfAll(
        args.map(({ type }) => type),
        ansi,
      );
}

type Widening = (a: DataType, b: DataType, ansi: boolean) => DataType | undefined;

/** As `widerType`, but a decimal is never changed. */
export const tightest: Widening = (a, b, ansi) => {
  const common = widerType(a, b, ansi);
  return common && [a, b].every((type) => type.kind !== 'decimal' || sameType(type, common)) ? common : undefined;
};

/** For a function that compares the elements of an array with a value. Without `result`, it gives such an array. */
export function arrayAndValue(widen: Widening, result?: DataType) {
  return ([list, value]: readonly Argument[], { ansi }: Dialect): Signature | undefined => {
    const common = widen(elementOf(list), value.type, ansi);
    if (!common || !isOrderable(common)) return undefined;
    return { parameters: [array(common), common], result: result ?? array(common) };
  };
}

/** For a function that looks a key up in a map. Without `result`, it gives one of the map's values. */
export function mapAndKey(widen: Widening, result?: DataType) {
  return ([map, key]: readonly Argument[], { ansi }: Dialect): Signature | undefined => {
    const common = mapType(widen(mapOf(map).key, key.type, ansi), mapOf(map).value);
    return common && { parameters: [common, common.key], result: result ?? common.value };
  };
}
