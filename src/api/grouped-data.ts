import { invalidArgument } from '../arguments.js';
import { datumAt } from '../compute/datum.js';
import { SluiceError } from '../errors.js';
import type { Grouping } from '../plan/analyzer/aggregation.js';
import { resolveColumns } from '../plan/analyzer/columns.js';
import { aggregate, withState } from '../plan/analyzer/group.js';
import { withHiddenKeys } from '../plan/analyzer/left-out.js';
import { pivotColumns } from '../plan/analyzer/pivot.js';
import { Scope } from '../plan/analyzer/scope.js';
import { resolveList, sort } from '../plan/analyzer/select.js';
import { aggregated } from '../plan/build.js';
import { column, type Expr, literal, named } from '../plan/expression.js';
import { attributesOf, outputOf, type Plan } from '../plan/logical.js';
import type { Syntax } from '../plan/syntax.js';
import {
  type AggregateList,
  type AggregateMap,
  aggregateSyntax,
  type Mapped,
  type Shorthand,
  shorthandSyntax,
} from './aggregates.js';
import { count } from './column-functions.js';
import { type ColumnIn, type Operand, type Selected, toSyntax, valueSyntax } from './column.js';
import { Context } from './context.js';
import { DataFrame } from './data-frame.js';
import { keyedFunction, type StateProcessor } from './keyed-state.js';
import { collectBatches } from './results.js';
import type { Flat, Loose, NameIn, OnlyKeys } from './row-types.js';
import { fieldsOf, type RowOfSchema, type SchemaLike } from './schema.js';

/** A pivot has a column for each value, so a key with very many is a mistake. */
const MAX_PIVOT_VALUES = 10_000;

type Names<Row> = readonly (keyof Row & string)[];

/** A frame's rows in groups, from `groupBy`, `rollup` or `cube`. Each result has the keys first. */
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

  /** Takes aggregates, or a map such as `{ total: 'sum', '*': 'count' }`, which gives `sum(total)` and `count(1)`. */
  agg<const List extends AggregateList<Row>>(...aggregates: List): DataFrame<Flat<Keys & Selected<Row, List>>>;
  agg<const Map extends AggregateMap<Row>>(
    aggregates: Map & OnlyKeys<Map, NameIn<Row>>,
  ): DataFrame<Flat<Keys & Mapped<Row, Map>>>;
  agg(...aggregates: readonly unknown[]): DataFrame {
    return this.#aggregate(aggregateSyntax(aggregates));
  }

  /** The number of rows in each group, as `count`. */
  count(): DataFrame<Flat<Keys & { count: bigint }>> {
    return this.#aggregate([count('*').alias('count').syntax]);
  }

  /** Of these columns, or of all numbers. So are `avg`, `mean`, `min` and `max`. */
  sum<Name extends keyof Row & string = never>(
    ...columns: readonly Name[]
  ): DataFrame<Flat<Keys & Shorthand<Row, 'sum', Name>>> {
    return this.#aggregate(shorthandSyntax('sum', columns, this.#grouping));
  }

  avg<Name extends keyof Row & string = never>(
    ...columns: readonly Name[]
  ): DataFrame<Flat<Keys & Shorthand<Row, 'avg', Name>>> {
    return this.#aggregate(shorthandSyntax('avg', columns, this.#grouping));
  }

  mean<Name extends keyof Row & string = never>(
    ...columns: readonly Name[]
  ): DataFrame<Flat<Keys & Shorthand<Row, 'avg', Name>>> {
    return this.avg(...columns);
  }

  min<Name extends keyof Row & string = never>(
    ...columns: readonly Name[]
  ): DataFrame<Flat<Keys & Shorthand<Row, 'min', Name>>> {
    return this.#aggregate(shorthandSyntax('min', columns, this.#grouping));
  }

  max<Name extends keyof Row & string = never>(
    ...columns: readonly Name[]
  ): DataFrame<Flat<Keys & Shorthand<Row, 'max', Name>>> {
    return this.#aggregate(shorthandSyntax('max', columns, this.#grouping));
  }

  /** Makes a column of each value of `column`. With no `values` a query must find them, so the result is a promise. */
  pivot(column: ColumnIn<Row>, values: readonly Operand[]): PivotedData<Row>;
  pivot(column: ColumnIn<Row>): PivotedData<Row, Promise<DataFrame>>;
  pivot(column: ColumnIn<Row>, values?: readonly Operand[]): PivotedData<Row, DataFrame | Promise<DataFrame>> {
    if (values && !Array.isArray(values)) throw invalidArgument("A pivot's values", 'a list', values);
    const scope = this.#scope();
    const subject = scope.asKey(scope.scalar(toSyntax(column), 'pivoted on'), 'pivoted on');
    return new PivotedData(this.#grouping, (list) => {
      const results = list.flatMap((syntax) => resolveColumns(syntax, scope));
      const build = (known: readonly Syntax[]): DataFrame =>
        this.#toFrame(aggregate(this.#grouping, pivotColumns(subject, known, results, scope), scope.environment));
      return values ? build(values.map(valueSyntax)) : this.#valuesOf(subject).then(build);
    });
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

  #scope(input: Plan = this.#grouping.input): Scope {
    return new Scope([input], this.#context.environment);
  }

  #aggregate(list: readonly Syntax[]): DataFrame {
    const grouping = this.#grouping;
    const build = (input: Plan): Plan =>
      aggregate(
        input === grouping.input ? grouping : { ...grouping, input, source: input },
        resolveList(list, this.#scope(input)).flat(),
        this.#context.environment,
      );
    return this.#toFrame(
      grouping.source === grouping.input ? withHiddenKeys(grouping.input, build) : build(grouping.input),
    );
  }

  async #valuesOf(subject: Expr): Promise<Syntax[]> {
    const key = named(subject, 'value');
    const input = sort(aggregated(this.#grouping.input, [key]), [
      { expr: column(key.attribute), descending: false, nullsFirst: true },
    ]);
    const batches = await collectBatches(this.#context, { kind: 'limit', input, count: MAX_PIVOT_VALUES + 1 });
    const values = batches.flatMap(({ length, columns }) =>
      Array.from({ length }, (_, row) => literal(datumAt(columns[0], row), subject.type)),
    );
    if (values.length <= MAX_PIVOT_VALUES) return values;
    throw new SluiceError(
      'LIMIT_EXCEEDED',
      `${this.#scope().text(subject)} has more than ${MAX_PIVOT_VALUES} values. Give pivot those that you want.`,
    );
  }
}

/** Groups whose aggregates are spread over a column for each value, from `pivot`. */
export class PivotedData<Row = Loose, Result = DataFrame> {
  readonly #grouping: Grouping;
  readonly #aggregate: (list: readonly Syntax[]) => Result;

  /** @internal */
  constructor(grouping: Grouping, build: (list: readonly Syntax[]) => Result) {
    this.#grouping = grouping;
    this.#aggregate = build;
  }

  agg(...aggregates: AggregateList<Row> | readonly [AggregateMap<Row>]): Result {
    return this.#aggregate(aggregateSyntax(aggregates));
  }

  count(): Result {
    return this.agg(count('*'));
  }

  sum(...columns: Names<Row>): Result {
    return this.#aggregate(shorthandSyntax('sum', columns, this.#grouping));
  }

  avg(...columns: Names<Row>): Result {
    return this.#aggregate(shorthandSyntax('avg', columns, this.#grouping));
  }

  mean(...columns: Names<Row>): Result {
    return this.avg(...columns);
  }

  min(...columns: Names<Row>): Result {
    return this.#aggregate(shorthandSyntax('min', columns, this.#grouping));
  }

  max(...columns: Names<Row>): Result {
    return this.#aggregate(shorthandSyntax('max', columns, this.#grouping));
  }
}
