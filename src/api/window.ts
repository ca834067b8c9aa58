// Analytic windows, for `Column.over`.

import { invalidArgument } from '../arguments.js';
import { intervalOfUnits } from '../compute/time/intervals.js';
import { type Frame, type FrameBound, type Literal, literal } from '../plan/expression.js';
import type { WindowSyntax } from '../plan/syntax.js';
import { widerType } from '../types/coercion.js';
import { Column, listSyntax, type ReadsOf } from './column.js';
import { toLiteral } from './literals.js';
import type { Loose } from './row-types.js';

type Keys = readonly (string | Column | readonly (string | Column)[])[];

/** Negative before the row and positive after it. For a range of times, a length such as `'-10 minutes'`. */
type Offset = number | string;

/** `side` is -1 for the start of a frame. As in PySpark, a number beyond all rows on that side stands for no bound. */
function boundOf(offset: Offset, side: -1 | 1): FrameBound<Literal> {
  if (typeof offset === 'number' && side * offset >= Number.MAX_SAFE_INTEGER) return { kind: 'unbounded' };
  if (offset === 0) return { kind: 'current' };
  const distance = typeof offset === 'string' ? intervalOfUnits(offset) : Number.isFinite(offset) && toLiteral(offset);
  if (distance) return { kind: 'following', offset: literal(distance.value, distance.type) };
  throw invalidArgument(
    "A frame's bound",
    "a number, a length such as '-10 minutes', or the Window constant for that end",
    offset,
  );
}

/** The bounds of a frame must be of one type, which `'-1 hour'` and `'5 minutes'` are not as written. */
function frameOf(unit: Frame['unit'], from: Offset, to: Offset): Frame {
  const [start, end] = [boundOf(from, -1), boundOf(to, 1)];
  if (!('offset' in start && 'offset' in end)) return { unit, start, end };
  const type = start.offset.type.kind === 'interval' ? widerType(start.offset.type, end.offset.type) : undefined;
  const widened = (offset: Literal): FrameBound<Literal> => ({
    kind: 'following',
    offset: type ? { ...offset, type } : offset,
  });
  return { unit, start: widened(start.offset), end: widened(end.offset) };
}

/** Which rows a function sees around each row. Each method gives a new window. */
export class WindowSpec<out Needs extends string = Loose> {
  /** Only the compiler sees this. */
  declare readonly needs?: Needs;
  /** @internal */
  readonly syntax: WindowSyntax;

  /** @internal */
  constructor(syntax: WindowSyntax) {
    this.syntax = syntax;
  }

  partitionBy<const List extends Keys>(...keys: List): WindowSpec<Needs | ReadsOf<List[number]>> {
    return new WindowSpec({ ...this.syntax, partitionBy: listSyntax(keys) });
  }

  orderBy<const List extends Keys>(...keys: List): WindowSpec<Needs | ReadsOf<List[number]>> {
    return new WindowSpec({ ...this.syntax, orderBy: listSyntax(keys) });
  }

  /** The rows from `start` to `end`, both included, counted from the row itself. */
  rowsBetween(start: number, end: number): WindowSpec<Needs> {
    return this.#framed('rows', start, end);
  }

  /** The rows whose sort key is from `start` to `end` away from the row's own. */
  rangeBetween(start: Offset, end: Offset): WindowSpec<Needs> {
    return this.#framed('range', start, end);
  }

  #framed(unit: Frame['unit'], start: Offset, end: Offset): WindowSpec<Needs> {
    return new WindowSpec({
      ...this.syntax,
      frame: frameOf(unit, start, end),
    });
  }
}

const ALL_ROWS = new WindowSpec<never>({ partitionBy: [], orderBy: [] });

/** Where a window starts, as in `Window.partitionBy('zone').orderBy('pickup')`. */
export const Window = Object.freeze({
  unboundedPreceding: -Infinity,
  currentRow: 0,
  unboundedFollowing: Infinity,
  partitionBy: ALL_ROWS.partitionBy.bind(ALL_ROWS),
  orderBy: ALL_ROWS.orderBy.bind(ALL_ROWS),
  rowsBetween: ALL_ROWS.rowsBetween.bind(ALL_ROWS),
  rangeBetween: ALL_ROWS.rangeBetween.bind(ALL_ROWS),
});
