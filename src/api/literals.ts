import { inspect } from 'node:util';
import type { Datum } from '../compute/datum.js';
import { exact, multiplyExact } from '../compute/exact.js';
import { flatTypeOf } from '../compute/interop/infer-fields.js';
import { SluiceError } from '../errors.js';
import { type Literal, literal } from '../plan/expression.js';

export function toLiteral(value: unknown): Literal {
  const type = flatTypeOf(value);
  if (!type) {
    const kinds = 'null, a boolean, a number, a 64-bit bigint, a string, a valid Date or a Uint8Array';
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `${inspect(value)} is neither a column nor a literal, which is ${kinds}.`,
    );
  }
  if (value instanceof Date) return literal(multiplyExact(value.getTime(), 1000), type);
  return literal(
    typeof value === 'bigint' ? exact(value) : value instanceof Uint8Array ? Uint8Array.from(value) : (value as Datum),
    type,
  );
}
