import { aggregate } from '../plan/analyzer/select.js';
import type { Named } from '../plan/expression.js';
import type { Plan } from '../plan/logical.js';
import { type Column, type Selected, toSyntax } from './column.js';
import type { Context } from './context.js';
import type { DataFrame } from './data-frame.js';
import { count } from './functions.js';
import type { Flat, Loose, NameIn } from './row-types.js';

/** A frame's rows in groups, from `groupBy`. Each result has the keys first. */
export class GroupedData<Row = Loose, Keys = Loose> {
  readonly #aggregate: (columns: readonly Column[]) => DataFrame;

  /** @internal */
  constructor(context: Context, input: Plan, keys: readonly Named[], toFrame: (plan: Plan) => DataFrame) {
    this.#aggregate = (columns) => toFrame(aggregate(input, keys, columns.map(toSyntax), context.zone));
  }

  agg<const List extends readonly Column<Loose, string, NameIn<Row>>[]>(
    ...aggregates: List
  ): DataFrame<Flat<Keys & Selected<Row, List>>> {
    return this.#aggregate(aggregates);
  }

  /** The number of rows in each group, as `count`. */
  count(): DataFrame<Flat<Keys & { count: bigint }>> {
    return this.#aggregate([count('*').alias('count')]);
  }
}
