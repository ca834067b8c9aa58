// Checks a window's frame against its order, and gives each offset the type that it is measured in.

import { canCast } from '../../compute/cast.js';
import { type Exact, negateExact } from '../../compute/exact.js';
import { SluiceError } from '../../errors.js';
import {
  type DataType,
  INT,
  interval,
  isDatetime,
  isMonths,
  isNumeric,
  sameType,
  sqlName,
} from '../../types/data-type.js';
import { evaluateConstant, isConstant } from '../bind.js';
import { coerce, type Frame, type FrameBound, type Literal, literal, type SortKey } from '../expression.js';
import type { Syntax } from '../syntax.js';
import type { Scope } from './scope.js';

type OffsetBound<Offset> = Extract<FrameBound<Offset>, { offset: Offset }>;

const mismatch = (problem: string): SluiceError => new SluiceError('DATATYPE_MISMATCH', problem);

/** What to add to a row's position or sort key to reach a bound. */
export function distanceOf({ kind, offset }: OffsetBound<Literal>, descending: boolean = false): Exact {
  return (kind === 'preceding') === descending ? (offset.value as Exact) : negateExact(offset.value as Exact);
}

export function resolveFrame(frame: Frame<Syntax>, orderBy: readonly SortKey[], scope: Scope): Frame {
  const { unit } = frame;
  if (unit === 'range' && orderBy.length === 0 && (frame.start.kind !== 'unbounded' || frame.end.kind !== 'unbounded'))
    throw mismatch('A RANGE frame needs a window with an order. Add one, or count ROWS.');
  const [start, end] = [frame.start, frame.end].map((bound) =>
    'offset' in bound ? resolveBound(bound, unit === 'range' ? onlyKey(orderBy) : undefined, scope) : bound,
  );
  if ('offset' in start && 'offset' in end) {
    const [from, to] = [start, end].map(({ offset, kind }) => `${scope.text(offset)} ${kind.toUpperCase()}`);
    if (!sameType(start.offset.type, end.offset.type))
      throw mismatch(`The bounds of a frame must be of one type, but are ${from} and ${to}. Use one unit for both.`);
    if (distanceOf(start) > distanceOf(end))
      throw mismatch(`A frame cannot start at ${from} and end at ${to}. Swap them.`);
  }
  return { unit, start, end };
}

function onlyKey(orderBy: readonly SortKey[]): DataType {
  if (orderBy.length === 1) return orderBy[0].expr.type;
  throw mismatch(
    `A RANGE frame with an offset needs one sort key, but has ${orderBy.length}. Drop the others, or count ROWS.`,
  );
}

/** With no `key`, the offset counts rows. */
function resolveBound(
  { kind, offset: written }: OffsetBound<Syntax>,
  key: DataType | undefined,
  scope: Scope,
): OffsetBound<Literal> {
  const given = scope.expr(written);
  const text = scope.text(given);
  if (!isConstant(given))
    throw new SluiceError('PARSE_SYNTAX_ERROR', `The bound of a frame must be a constant, but is ${text}.`);
  const type = key ? distanceType(key, given.type) : sameType(given.type, INT) ? INT : undefined;
  const value = type ? evaluateConstant(coerce(given, type), scope.environment.zone) : null;
  if (!type || value === null) {
    const wanted = key ? `a distance between values of ${sqlName(key)}` : 'a number of rows';
    const remedy = key
      ? 'Numbers take a number, a DATE whole days or months, and a TIMESTAMP an interval.'
      : 'Give an INT.';
    throw mismatch(`The bound ${text} (${sqlName(given.type)}) is not ${wanted}. ${remedy}`);
  }
  const bound = { kind, offset: { ...literal(value, type), label: text } };
  if (kind === 'following' || sameType(given.type, type)) return bound;
  // Spark's name for a bound that it has cast.
  return { kind: 'following', offset: { ...literal(distanceOf(bound), type), label: `(- ${text})` } };
}

function distanceType(key: DataType, offset: DataType): DataType | undefined {
  if (key.kind === 'date')
    return isMonths(offset) || [INT, interval('day')].some((days) => sameType(offset, days)) ? offset : undefined;
  if (isDatetime(key)) return offset.kind === 'interval' ? offset : undefined;
  return (isNumeric(key) || key.kind === 'interval') && canCast(offset, key, 'ansi') ? key : undefined;
}
