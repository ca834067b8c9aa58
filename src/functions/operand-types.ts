import type { Exact } from '../compute/exact.js';
import { absExact } from '../compute/exact.js';
import { type DataType, decimal, isIntegral } from '../types/data-type.js';
import type { Argument } from './definition.js';

/** The types of two operands. Beside a decimal, an integer literal counts as a decimal of just its own digits. */
export function operandTypes([left, right]: readonly Argument[]): [DataType, DataType] {
  const narrowed = ({ type, value }: Argument, other: Argument): DataType => {
    if (other.type.kind !== 'decimal' || !isIntegral(type) || value === undefined || value === null) return type;
    return decimal(String(absExact(value as Exact)).length, 0);
  };
  return [narrowed(left, right), narrowed(right, left)];
}
