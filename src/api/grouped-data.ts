import { aggregate, type Grouping, withState } from '../plan/analyzer/group.js';
import { Scope } from '../plan/analyzer/resolve.js';
import { attributesOf, outputOf, type Plan } from '../plan/logical.js';
import { type Column, type Selected, toSyntax } from './column.js';
import type { Context } from './context.js';
import type { DataFrame } from './data-frame.js';
import { count } from './functions.js';
import { keyedFunction, type StateProcessor } from './keyed-state.js';
import type { Flat, Loose, NameIn } from './row-types.js';
import { fieldsOf, type RowOfSchema, type SchemaLike } from './schema.js';

/** A frame's rows in groups, from `groupBy`. Each result has the keys first. */
export class GroupedData<Row = Loose, Keys = Loose> {
  readonly #context: Context;
  readonly #grouping: Grouping;
  readonly #toFrame: (plan: Plan) => DataFrame;

  /** @internal */
  constructor(context: Context, grouping: Grouping, toFrame: (plan: Plan) => DataFrame) {
    this.#context = context;
    this.#grouping = grouping;
    this.#toFrame = toFrame;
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

  /**
   * Runs your own functions over each key's rows, with a value and timers that a checkpoint keeps. After `withWatermark`
   * they get rows and timers in order of event time, and so see the same on a stream as on a file.
   */
  processWithState<Value = Loose, const Output extends SchemaLike = SchemaLike>(
    processor: StateProcessor<Row, Keys, Value, Output>,
  ): DataFrame<RowOfSchema<Output>> {
    const { input, keys } = this.#grouping;
    const apply = keyedFunction(processor, outputOf(input), attributesOf(keys), this.#context.zone);
    return this.#toFrame(withState(this.#grouping, fieldsOf(processor.schema), apply));
  }

  #aggregate(columns: readonly Column[]): DataFrame {
    const { zone } = this.#context;
    return this.#toFrame(
      aggregate(this.#grouping, new Scope([this.#grouping.input], zone).columns(columns.map(toSyntax)), zone),
    );
  }
}
