// Expressions over times.

import { SluiceError } from '../errors.js';
import { BIGINT, isDatetime, sqlName, STRING, TIMESTAMP } from '../types/data-type.js';
import { coerce, type Expr, literal } from './expression.js';
import { fieldOf, fieldsIn } from './structs.js';

export function shifted(time: Expr, micros: number): Expr {
  const args = [literal('microsecond', STRING), literal(micros, BIGINT), time];
  return { kind: 'call', name: 'timestampadd', args, type: time.type, nullable: time.nullable };
}

/** The event time that a value stands for. That of a window is its last microsecond. */
export function timeOf(expr: Expr, what: string): Expr {
  const { type } = expr;
  if (
    fieldsIn(expr)
      .map(([name]) => name)
      .join() === 'start,end'
  )
    return shifted(fieldOf(expr, 1), -1);
  if (isDatetime(type) || type.kind === 'string') return type.kind === 'timestamp_ntz' ? expr : coerce(expr, TIMESTAMP);
  throw new SluiceError('DATATYPE_MISMATCH', `${what} takes a timestamp or a window, but was given ${sqlName(type)}.`);
}
