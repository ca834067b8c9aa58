// Spark's order of values: NaN equals itself and exceeds every number, and 0.0 equals -0.0.
import { isFloating, isNested } from '../../types/data-type.js';
import { layoutOf } from '../batch.js';
import { compareSpans } from '../bytes.js';
import { datumOrder } from '../datum-order.js';
import type { Operand } from './access.js';
import type { Program } from './program.js';

export function equalCode(program: Program, { type, value: a }: Operand, { value: b }: Operand): string {
  if (isFloating(type)) return `(${a} === ${b} || (${a} !== ${a} && ${b} !== ${b}))`;
  if (isNested(type)) return `(${program.bind(datumOrder(type))}(${a}, ${b}) === 0)`;
  if (layoutOf(type) !== 'bytes') return `(${a} === ${b})`;
  return `(${a}.end - ${a}.start === ${b}.end - ${b}.start && ${program.bind(compareSpans)}(${a}, ${b}) === 0)`;
}

export function lessCode(program: Program, { type, value: a }: Operand, { value: b }: Operand): string {
  if (isFloating(type)) return `(${a} < ${b} || (${b} !== ${b} && ${a} === ${a}))`;
  if (isNested(type)) return `(${program.bind(datumOrder(type))}(${a}, ${b}) < 0)`;
  return layoutOf(type) === 'bytes' ? `(${program.bind(compareSpans)}(${a}, ${b}) < 0)` : `(${a} < ${b})`;
}

/** Negative, zero or positive, as a comparator is. */
export function orderCode(program: Program, a: Operand, b: Operand): string {
  if (isNested(a.type)) return `${program.bind(datumOrder(a.type))}(${a.value}, ${b.value})`;
  if (layoutOf(a.type) === 'bytes') return `${program.bind(compareSpans)}(${a.value}, ${b.value})`;
  return `(${lessCode(program, a, b)} ? -1 : ${lessCode(program, b, a)} ? 1 : 0)`;
}
