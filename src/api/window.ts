// Analytic windows, for `Column.over`.

import { invalidArgument } from '../arguments.js';
import { intervalOfUnits } from '../compute/time/intervals.js';
import { type Frame, type FrameBound, literal } from '../plan/expression.js';
import type { Syntax, WindowSyntax } from '../plan/syntax.js';
import { Column, listSyntax, type ReadsOf } from './column.js';
import type { Loose } from './row-types.js';
import { toLiteral } from './values.js';

type Keys = readonly (string | Column | readonly (string | Column)[])[];
type KeyReads<List extends Keys> = List[number] extends infer Key
  ? ReadsOf<Key extends readonly unknown[] ? Key[number] : Key>
  : never;

/** Negative before the row and positive after it. For a range of times, a length such as `'-10 minutes'`. */
type Offset = number | string;

function boundOf(offset: Offset, unbounded: number): FrameBound<Syntax> {
  if (offset === unbounded) return { kind: 'unbounded' };
  if (offset === 0) return { kind: 'current' };
  const size =
    typeof offset === 'string'
      ? intervalOfUnits(offset.replace(/^-/, ''))
      : Number.isFinite(offset)
        ? toLiteral(Math.abs(offset))
        : undefined;
  if (!size)
    throw invalidArgument(
      "A frame's bound",
      "a number, a length such as '-10 minutes', or the Window constant for that end",
      offset,
    );
  return { kind: String(offset).startsWith('-') ? 'preceding' : 'following', offset: literal(size.value, size.type) };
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

  partitionBy<const List extends Keys>(...keys: List): WindowSpec<Needs | KeyReads<List>> {
    return new WindowSpec({ ...this.syntax, partitionBy: listSyntax(keys) });
  }

  orderBy<const List extends Keys>(...keys: List): WindowSpec<Needs | KeyReads<List>> {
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
      frame: { unit, start: boundOf(start, -Infinity), end: boundOf(end, Infinity) },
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
