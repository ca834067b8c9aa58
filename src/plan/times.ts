// Expressions over times.

import { checkDuration, invalidArgument } from '../arguments.js';
import { type WindowShape, windowsPerTime } from '../compute/time/windows.js';
import { SluiceError } from '../errors.js';
import { BIGINT, isDatetime, sqlName, STRING, TIMESTAMP } from '../types/data-type.js';
import { coerce, type Expr, literal } from './expression.js';
import { fieldOf } from './structs.js';

export function shifted(time: Expr, micros: number): Expr {
  const args = [literal('microsecond', STRING), literal(micros, BIGINT), time];
  return { kind: 'call', name: 'timestampadd', args, type: time.type, nullable: time.nullable };
}

export function isTimeWindow({ type }: Expr): boolean {
  return (
    type.kind === 'struct' &&
    type.fields.map(({ name, type: inner }) => isDatetime(inner) && name).join() === 'start,end'
  );
}

/** The event time that a value stands for. That of a window is its last microsecond. */
export function timeOf(expr: Expr, what: string): Expr {
  const { type } = expr;
  if (isTimeWindow(expr)) return shifted(fieldOf(expr, 1), -1);
  if (isDatetime(type) || type.kind === 'string') return type.kind === 'timestamp_ntz' ? expr : coerce(expr, TIMESTAMP);
  throw new SluiceError('DATATYPE_MISMATCH', `${what} takes a timestamp or a window, but was given ${sqlName(type)}.`);
}

/** Each row is copied into every window that holds it. */
const MAX_OVERLAP = 10_000;

export function windowShape(length: unknown, slide: unknown = length, offset: unknown = '0 seconds'): WindowShape {
  const shape = {
    size: checkDuration("A window's length", length, 1),
    slide: checkDuration("A window's slide", slide, 1),
    offset: checkDuration("A window's offset", offset),
  };
  if (shape.slide > shape.size || windowsPerTime(shape) > MAX_OVERLAP)
    throw invalidArgument("A window's slide", `from 1/${MAX_OVERLAP} of its length up to that length`, slide);
  if (shape.offset >= shape.slide) throw invalidArgument("A window's offset", 'less than its slide', offset);
  return shape;
}
