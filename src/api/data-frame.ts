import { checkEntries, checkOptions, checkText } from '../arguments.js';
import { SluiceError } from '../errors.js';
import { cubeOf, rollupOf } from '../plan/analyzer/aggregation.js';
import { renamed } from '../plan/analyzer/columns.js';
import { groupBy } from '../plan/analyzer/group.js';
import { withHiddenKeys } from '../plan/analyzer/left-out.js';
import { unpivot } from '../plan/analyzer/pivot.js';
import { drop, rename, resolveList, select, withColumns } from '../plan/analyzer/select.js';
import { union, unionByName } from '../plan/analyzer/set-operations.js';
import { summary } from '../plan/analyzer/summary.js';
import { project, scan } from '../plan/build.js';
import { passOn, reads } from '../plan/expression.js';
import { outputOf, type Plan } from '../plan/logical.js';
import type { AggregateList, AggregateMap, Mapped } from './aggregates.js';
import { type BatchMapper, type BatchOperator, transformed } from './batch-transforms.js';
import { expr } from './column-functions.js';
import {
  Column,
  type ColumnIn,
  type ColumnList,
  type Expression,
  expression,
  listSyntax,
  type Selected,
  toSyntax,
  type TypeOf,
} from './column.js';
import { columnNames, FrameRows, planOf } from './frame-rows.js';
import { GroupedData } from './grouped-data.js';
import { joinFrames, type JoinOn } from './joins.js';
import { type MapPartitionsOptions, mappedPartitions, type PartitionMapper } from './map-partitions.js';
import { ownColumn } from './own-column.js';
import type * as T from './row-types.js';
import { type RowOfSchema, Schema, type SchemaLike } from './schema.js';
import { DataFrameStatFunctions } from './stat.js';
import { DataStreamWriter } from './stream-writer.js';

/** A column of one frame, from `col`, may leave another of its name behind, so only names and `F.col` count. */
type Dropped<Item> =
  Item extends Column<T.ColumnOf<infer Name>, string, infer Needs> ? Name & Needs : Extract<Item, string>;

/**
 * A lazy, immutable table. Transformations give a new frame at once, and throw there if a name or a type is wrong.
 * Nothing is read until an action is called.
 */
export class DataFrame<
  /** @ts-expect-error A frame with more columns serves as one with fewer, which the compiler cannot prove. */
  out Row = T.Loose,
> extends FrameRows<Row> {
  /** A column of this very frame, which tells it from one of the same name on the other side of a join. */
  col<Own extends T.NameIn<Row>>(
    name: Own,
  ): Column<T.ValueIn<Row, T.ColumnOf<Own>>, Own extends '*' ? string : T.Unqualified<Own>, never> {
    return new Column(ownColumn(this.plan, checkText('A column name', name)));
  }

  select<const List extends ColumnList<Row>>(...columns: List): DataFrame<Selected<Row, List>> {
    const list = listSyntax(columns);
    return this.derive(withHiddenKeys(this.plan, (input) => select(input, list, this.environment), list));
  }

  /** As `select`, with each column in SQL. */
  selectExpr(...expressions: readonly (string | readonly string[])[]): DataFrame {
    return this.select(expressions.flat().map(expr));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<Added extends string, C extends Expression<Row>>(
    name: Added,
    column: C,
  ): DataFrame<T.Merge<Row, Record<Added, T.ValueIn<Row, TypeOf<C>>>>> {
    return this.#withColumns([[name, column]]);
  }

  /** As `withColumn`, for several columns that are all computed from this frame. */
  withColumns<Added extends Readonly<Record<string, Expression<Row>>>>(
    columns: Added,
  ): DataFrame<T.Merge<Row, { -readonly [Key in keyof Added]: T.ValueIn<Row, TypeOf<Added[Key]>> }>> {
    return this.#withColumns(checkEntries('The columns', columns));
  }

  /** As in Spark, it changes nothing if there is no such column. */
  withColumnRenamed<From extends T.NameIn<Row>, To extends string>(
    from: From,
    to: To,
  ): DataFrame<T.Renamed<Row, From, To>> {
    return this.derive(rename(this.plan, checkText('A column name', from), checkText('A column name', to)));
  }

  /** Renames one after another, from each key to its value. */
  withColumnsRenamed<const Names extends { readonly [From in keyof Row]?: string }>(
    names: Names & T.OnlyKeys<Names, keyof Row>,
  ): DataFrame<T.RenamedAll<Row, Names>> {
    return this.derive(
      checkEntries('The names', names).reduce(
        (plan, [from, to]) => rename(plan, from, checkText('A column name', to)),
        this.plan,
      ),
    );
  }

  /** Gives all columns new names, by position. */
  toDF<const Names extends readonly string[]>(...names: Names | readonly [Names]): DataFrame<T.Positional<Names>> {
    return this.derive(project(this.plan, renamed(outputOf(this.plan).map(passOn), columnNames(names))));
  }

  drop<const List extends readonly ColumnIn<Row>[]>(
    ...columns: List
  ): DataFrame<T.Without<Row, Dropped<List[number]>>> {
    const unwanted = columns.flat().map((column) => (typeof column === 'string' ? column : toSyntax(column as Column)));
    return this.derive(drop(this.plan, unwanted, this.environment));
  }

  groupBy<const List extends ColumnList<Row>>(...keys: List): GroupedData<Row, Selected<Row, List>> {
    return this.#grouped(keys);
  }

  /** The same as `groupBy`. */
  groupby<const List extends ColumnList<Row>>(...keys: List): GroupedData<Row, Selected<Row, List>> {
    return this.#grouped(keys);
  }

  /** Groups by all the keys, then by all but the last, and so on down to none. */
  rollup<const List extends ColumnList<Row>>(...keys: List): GroupedData<Row, T.Nullable<Selected<Row, List>>> {
    return this.#grouped(keys, rollupOf);
  }

  /** Groups by every subset of the keys. */
  cube<const List extends ColumnList<Row>>(...keys: List): GroupedData<Row, T.Nullable<Selected<Row, List>>> {
    return this.#grouped(keys, cubeOf);
  }

  /** Aggregates all rows into one. */
  agg<const List extends AggregateList<Row>>(...aggregates: List): DataFrame<Selected<Row, List>>;
  agg<const Map extends AggregateMap<Row>>(
    aggregates: Map & T.OnlyKeys<Map, T.NameIn<Row>>,
  ): DataFrame<T.Flat<Mapped<Row, Map>>>;
  agg(...aggregates: AggregateList<T.Loose>): DataFrame {
    return this.#grouped([]).agg(...aggregates);
  }

  /** Turns the `values` columns, or all but the `ids`, into rows of a name and a value. */
  unpivot(
    ids: ColumnList<Row>[number],
    values: ColumnList<Row>[number] | null | undefined,
    nameColumn: string,
    valueColumn: string,
  ): DataFrame {
    const scope = this.scope();
    const [kept, listed] = [ids, values ?? []].map((list) => resolveList(listSyntax([list]), scope).flat());
    const rest = scope.attributes.filter((attribute) => !kept.some((id) => reads(id.expr, [attribute])));
    const names = [checkText('A column name', nameColumn), checkText('A column name', valueColumn)] as const;
    return this.derive(unpivot(this.plan, kept, values ? listed : rest.map(passOn), names, scope.environment.ansi));
  }

  /** The same as `unpivot`. */
  melt(...args: Parameters<DataFrame<Row>['unpivot']>): DataFrame {
    return this.unpivot(...args);
  }

  /** Joins on conditions, or on columns that both frames have, which then appear once. With no `on`, every pair matches. */
  join<Other, How extends T.JoinHow = 'inner'>(
    other: DataFrame<Other>,
    on?: JoinOn<Row, Other> | readonly JoinOn<Row, Other>[] | null,
    how?: How,
  ): DataFrame<T.Joined<Row, Other, How>> {
    return this.derive(joinFrames(this.plan, planOf(other), on ?? undefined, how ?? 'inner', this.environment));
  }

  /** Every row with every row of the other. */
  crossJoin<Other>(other: DataFrame<Other>): DataFrame<T.Joined<Row, Other, 'inner'>> {
    return this.join<Other>(other);
  }

  /** The rows of both frames, duplicates included. Columns are matched by position. */
  union<Other>(other: DataFrame<Other>): DataFrame<T.Unioned<Row, Other>> {
    return this.derive(union(this.plan, planOf(other), this.environment));
  }

  /** The same as `union`. */
  unionAll<Other>(other: DataFrame<Other>): DataFrame<T.Unioned<Row, Other>> {
    return this.union(other);
  }

  /** As `union`, but columns are matched by name. With `allowMissingColumns`, one that a frame lacks is null there. */
  unionByName<Other, Padded extends boolean = false>(
    other: DataFrame<Other>,
    given: Padded | { allowMissingColumns?: Padded } = {},
  ): DataFrame<Padded extends true ? T.Padded<Row, Other> : T.Unioned<Row, Other>> {
    const options = typeof given === 'object' ? given : { allowMissingColumns: given };
    const { allowMissingColumns = false } = checkOptions('unionByName', options, ['allowMissingColumns']);
    return this.derive(unionByName(this.plan, planOf(other), allowMissingColumns, this.environment));
  }

  /** The count, mean, deviation, least and greatest of these columns, or of all numbers and strings, as text. */
  describe(...columns: ColumnList<Row>): DataFrame {
    const described = columns.length > 0 ? this.select(...columns) : this;
    return described.summary('count', 'mean', 'stddev', 'min', 'max');
  }

  /** As `describe`, with the quartiles too, or with the statistics named, such as `'mean'` and `'99%'`. */
  summary(...statistics: readonly (string | readonly string[])[]): DataFrame {
    const names =
      statistics.length > 0 ? columnNames(statistics) : ['count', 'mean', 'stddev', 'min', '25%', '50%', '75%', 'max'];
    return this.derive(summary(this.plan, names, this.environment));
  }

  /** Quantiles, correlations and contingency tables. */
  get stat(): DataFrameStatFunctions<Row> {
    return new DataFrameStatFunctions(this);
  }

  /** The same as `stat.approxQuantile`. */
  get approxQuantile(): DataFrameStatFunctions<Row>['approxQuantile'] {
    return this.stat.approxQuantile.bind(this.stat);
  }

  /** Calls a function with this frame, so that your own steps fit into a chain. */
  transform<Args extends readonly unknown[], Result>(
    step: (frame: DataFrame<Row>, ...args: Args) => Result,
    ...args: Args
  ): Result {
    return step(this, ...args);
  }

  /** Calls a function with each Arrow batch, on the calling thread. What it gives has this frame's columns, or `schema`. */
  mapBatches<const Given extends SchemaLike = Schema<Row>>(
    mapper: BatchMapper,
    schema?: Given,
  ): DataFrame<RowOfSchema<Given>> {
    return this.derive(transformed(this.plan, 'mapBatches', mapper, schema, this.context.settings.batchRows));
  }

  /** As `mapBatches`, for an RxJS operator. It is subscribed to once for all rows or, on a stream, once for each epoch. */
  pipe<const Given extends SchemaLike = Schema<Row>>(
    operator: BatchOperator,
    schema?: Given,
  ): DataFrame<RowOfSchema<Given>> {
    return this.derive(transformed(this.plan, 'pipe', operator, schema, this.context.settings.batchRows));
  }

  /** Calls a function with the rows of each partition. What it gives has this frame's columns, or `schema`. */
  mapPartitions<const Given extends SchemaLike = Schema<Row>, Argument = undefined>(
    mapper: PartitionMapper<Row, Argument>,
    schema?: Given,
    options: MapPartitionsOptions<Argument> = {},
  ): DataFrame<RowOfSchema<Given>> {
    return this.derive(mappedPartitions(this.context, this.plan, mapper, schema, options));
  }

  /**
   * Computes the rows now, and gives a frame of them that has forgotten where they came from. So a loop's plan does not
   * grow. `unpersist` on that frame frees them.
   */
  async localCheckpoint(): Promise<DataFrame<Row>> {
    const { backend, settings } = this.context;
    const rows = scan(await backend.checkpoint(this.plan, settings));
    return this.derive(project(rows, renamed(rows.output.map(passOn), this.columns))).holding(rows.table);
  }

  get writeStream(): DataStreamWriter<Row> {
    if (this.isStreaming) return new DataStreamWriter(this.context, this.plan, (plan) => this.derive(plan));
    throw new SluiceError(
      'INVALID_ARGUMENT',
      'writeStream needs a frame from readStream. Use write, or play this frame with readStream.replay.',
    );
  }

  /** @internal */
  protected derive(plan: Plan): DataFrame {
    return new DataFrame(this.context, plan);
  }

  #withColumns(columns: readonly (readonly [string, unknown])[]): DataFrame {
    const values = columns.map(
      ([name, column]) =>
        [checkText('A column name', name), expression('The value in withColumn', column).syntax] as const,
    );
    return this.derive(withHiddenKeys(this.plan, (input) => withColumns(input, values, this.environment)));
  }

  #grouped(keys: ColumnList<T.Loose>, setsOf?: (positions: readonly number[]) => number[][]): GroupedData {
    const grouping = withHiddenKeys(this.plan, (input) => groupBy(input, listSyntax(keys), this.environment));
    return new GroupedData(this.context, { ...grouping, sets: setsOf?.([...grouping.keys.keys()]) }, (plan) =>
      this.derive(plan),
    );
  }
}
