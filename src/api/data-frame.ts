import { checkCount, checkDuration, checkEntries, checkOptions, checkText, invalidArgument } from '../arguments.js';
import { SluiceError } from '../errors.js';
import { cubeOf, rollupOf } from '../plan/analyzer/aggregation.js';
import { renamed } from '../plan/analyzer/columns.js';
import type { Environment } from '../plan/analyzer/environment.js';
import { deduplicate, groupBy, withWatermark } from '../plan/analyzer/group.js';
import { alias } from '../plan/analyzer/join.js';
import { unpivot } from '../plan/analyzer/pivot.js';
import { resolveName } from '../plan/analyzer/resolve-name.js';
import { sample } from '../plan/analyzer/sample.js';
import { Scope } from '../plan/analyzer/scope.js';
import {
  drop,
  filter,
  orderBy,
  rename,
  resolveList,
  select,
  withColumns,
  withDroppedColumns,
  withHiddenKeys,
} from '../plan/analyzer/select.js';
import { compareRows, union, unionByName } from '../plan/analyzer/set-operations.js';
import { summary } from '../plan/analyzer/summary.js';
import { project } from '../plan/build.js';
import { exprsIn, passOn, reads } from '../plan/expression.js';
import { outputOf, type Plan } from '../plan/logical.js';
import { partsOf } from '../plan/structs.js';
import { MAX_PARTITIONS } from '../settings.js';
import { parseColumn } from '../sql/parse-query.js';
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
  ownColumn,
  type Selected,
  toSyntax,
  type TypeOf,
} from './column.js';
import { FrameActions } from './frame-actions.js';
import { GroupedData } from './grouped-data.js';
import { joinFrames, type JoinOn } from './joins.js';
import { toLiteral } from './literals.js';
import { DataFrameNaFunctions } from './na.js';
import type * as T from './row-types.js';
import { type RowOfSchema, Schema, type SchemaLike } from './schema.js';
import { DataStreamWriter } from './stream-writer.js';

type Name<Row> = keyof Row & string;

/**
 * A lazy, immutable table. Transformations give a new frame at once, and throw there if a name or a type is wrong.
 * Nothing is read until an action is called.
 */
export class DataFrame<Row = T.Loose> extends FrameActions<Row> {
  /** A column of this very frame, which tells it from one of the same name on the other side of a join. */
  col<Own extends T.NameIn<Row>>(name: Own): Column<T.ValueIn<Row, T.ColumnOf<Own>>, T.Unqualified<Own>, never> {
    return new Column(ownColumn(this.plan, checkText('A column name', name)));
  }

  select<const List extends ColumnList<Row>>(...columns: List): DataFrame<Selected<Row, List>> {
    return this.#with(withHiddenKeys(this.plan, (input) => select(input, listSyntax(columns), this.#environment)));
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
    return this.#with(rename(this.plan, checkText('A column name', from), checkText('A column name', to)));
  }

  /** Renames one after another, from each key to its value. */
  withColumnsRenamed<const Names extends { readonly [From in keyof Row]?: string }>(
    names: Names,
  ): DataFrame<T.RenamedAll<Row, Names>> {
    return this.#with(
      checkEntries('The names', names).reduce(
        (plan, [from, to]) => rename(plan, from, checkText('A column name', to)),
        this.plan,
      ),
    );
  }

  /** Gives all columns new names, by position. */
  toDF<const Names extends readonly string[]>(...names: Names | readonly [Names]): DataFrame<T.Positional<Names>> {
    return this.#with(project(this.plan, renamed(outputOf(this.plan).map(passOn), columnNames(names))));
  }

  drop<const List extends readonly ColumnIn<Row>[]>(
    ...columns: List
  ): DataFrame<T.Without<Row, Extract<List[number], string>>> {
    const unwanted = columns.flat().map((column) => (typeof column === 'string' ? column : toSyntax(column as Column)));
    return this.#with(drop(this.plan, unwanted, this.#environment));
  }

  /** Keeps the rows where the condition, a Column or SQL text, is true, and so not those where it is null. */
  filter(condition: Expression<Row> | string): DataFrame<Row> {
    const syntax = typeof condition === 'string' ? parseColumn(condition) : expression('A condition', condition).syntax;
    return this.#with(withDroppedColumns(this.plan, (input) => filter(input, syntax, this.#environment)));
  }

  where(condition: Expression<Row> | string): DataFrame<Row> {
    return this.filter(condition);
  }

  groupBy<const List extends ColumnList<Row>>(...keys: List): GroupedData<Row, Selected<Row, List>> {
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
  agg<const Map extends AggregateMap<Row>>(aggregates: Map): DataFrame<T.Flat<Mapped<Row, Map>>>;
  agg(...aggregates: AggregateList<T.Loose>): DataFrame {
    return this.#grouped([]).agg(...aggregates);
  }

  /** Turns the `values` columns, or all but the `ids`, into rows of a name and a value. */
  unpivot(
    ids: ColumnList<Row>[number],
    values: ColumnList<Row>[number] | undefined,
    nameColumn: string,
    valueColumn: string,
  ): DataFrame {
    const scope = this.#scope();
    const [kept, listed] = [ids, values ?? []].map((list) => resolveList(listSyntax([list]), scope).flat());
    const rest = scope.attributes.filter((attribute) => !kept.some((id) => reads(id.expr, [attribute])));
    const names = [checkText('A column name', nameColumn), checkText('A column name', valueColumn)] as const;
    return this.#with(
      unpivot(this.plan, kept, values === undefined ? rest.map(passOn) : listed, names, scope.environment.ansi),
    );
  }

  /** Joins on conditions, or on columns that both frames have, which then appear once. With no `on`, every pair matches. */
  join<Other, How extends T.JoinHow = 'inner'>(
    other: DataFrame<Other>,
    on?: JoinOn<Row, Other> | readonly JoinOn<Row, Other>[],
    how?: How,
  ): DataFrame<T.Joined<Row, Other, How>> {
    return this.#with(joinFrames(this.plan, planOf(other), on, how ?? 'inner', this.#environment));
  }

  /** Every row with every row of the other. */
  crossJoin<Other>(other: DataFrame<Other>): DataFrame<T.Joined<Row, Other, 'inner'>> {
    return this.join<Other>(other);
  }

  /** The rows of both frames, duplicates included. Columns are matched by position. */
  union<Other>(other: DataFrame<Other>): DataFrame<T.Unioned<Row, Other>> {
    return this.#with(union(this.plan, planOf(other), this.#environment));
  }

  /** The same as `union`. */
  unionAll<Other>(other: DataFrame<Other>): DataFrame<T.Unioned<Row, Other>> {
    return this.union(other);
  }

  /** As `union`, but columns are matched by name. With `allowMissingColumns`, one that a frame lacks is null there. */
  unionByName<Other, Padded extends boolean = false>(
    other: DataFrame<Other>,
    options: { allowMissingColumns?: Padded } = {},
  ): DataFrame<Padded extends true ? T.Padded<Row, Other> : T.Unioned<Row, Other>> {
    const { allowMissingColumns = false } = checkOptions('unionByName', options, ['allowMissingColumns']);
    return this.#with(unionByName(this.plan, planOf(other), allowMissingColumns, this.#environment));
  }

  /** The distinct rows that both frames have. Columns are matched by position, and a null equals a null. */
  intersect<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.#with(compareRows('intersect', false, this.plan, planOf(other), this.#environment));
  }

  /** As `intersect`, with each row as often as it is in both. */
  intersectAll<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.#with(compareRows('intersect', true, this.plan, planOf(other), this.#environment));
  }

  /** The distinct rows that the other frame lacks. */
  except<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.#with(compareRows('except', false, this.plan, planOf(other), this.#environment));
  }

  /** PySpark's name for `except`. */
  subtract<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.except(other);
  }

  /** As `except`, but each row of the other frame takes away one copy. */
  exceptAll<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.#with(compareRows('except', true, this.plan, planOf(other), this.#environment));
  }

  orderBy(...keys: ColumnList<Row>): DataFrame<Row> {
    const list = listSyntax(keys);
    if (list.length === 0) throw invalidArgument('The columns to order by', 'one or more', keys);
    return this.#with(withDroppedColumns(this.plan, (input) => orderBy(input, list, this.#environment)));
  }

  sort(...keys: ColumnList<Row>): DataFrame<Row> {
    return this.orderBy(...keys);
  }

  /** The first rows. Reading stops once there are enough. */
  limit(count: number): DataFrame<Row> {
    return this.#with({ kind: 'limit', input: this.plan, count: checkCount('A limit', count, 0) });
  }

  /** All but the first rows. */
  offset(count: number): DataFrame<Row> {
    return this.#with({ kind: 'limit', input: this.plan, count: Infinity, offset: checkCount('An offset', count, 0) });
  }

  /** Keeps each row with this probability. A seed gives the same rows for the same partitioning. */
  sample(fraction: number, options: { seed?: number; withReplacement?: boolean } = {}): DataFrame<Row> {
    const { seed, withReplacement = false } = checkOptions('sample', options, ['seed', 'withReplacement']);
    return this.#with(
      sample(this.plan, fraction, withReplacement, seed === undefined ? [] : [toLiteral(seed)], this.#environment),
    );
  }

  /** Spreads rows over partitions, by key if there is one and otherwise evenly. A write makes a file of each. */
  repartition(first: number | ColumnIn<Row>, ...rest: readonly ColumnIn<Row>[]): DataFrame<Row> {
    const counted = typeof first === 'number';
    const partitions = counted ? checkCount('The number of partitions', first, 1, MAX_PARTITIONS) : undefined;
    const keys = listSyntax(counted ? rest : [first, ...rest]).map((key) =>
      this.#scope().scalar(key, 'a partition key'),
    );
    return this.#with({
      kind: 'repartition',
      input: this.plan,
      partitions,
      keys: keys.flatMap((key) => exprsIn(partsOf(key))),
    });
  }

  /** Has no more partitions than this. The steps before it keep theirs, and `coalesce(1)` keeps the order of the rows. */
  coalesce(partitions: number): DataFrame<Row> {
    return this.#with({
      kind: 'repartition',
      input: this.plan,
      partitions: checkCount('The number of partitions', partitions, 1),
      keys: [],
      atMost: true,
    });
  }

  distinct(): DataFrame<Row> {
    return this.dropDuplicates();
  }

  /** Keeps one row for each value of these columns, or of all. On a stream, one of them must be the event time. */
  dropDuplicates(...columns: readonly (Name<Row> | readonly Name<Row>[])[]): DataFrame<Row> {
    return this.#with(deduplicate(this.plan, columnNames(columns), false));
  }

  /** On a stream, drops a row if one with these values came no more than the watermark's delay before it in event time. */
  dropDuplicatesWithinWatermark(...columns: readonly (Name<Row> | readonly Name<Row>[])[]): DataFrame<Row> {
    return this.#with(deduplicate(this.plan, columnNames(columns), true));
  }

  /** Drops, fills or replaces missing values. */
  get na(): DataFrameNaFunctions<Row> {
    return new DataFrameNaFunctions(this.plan, this.#environment, (plan) => this.#with(plan));
  }

  /** The count, mean, deviation, least and greatest of these columns, or of all numbers and strings, as text. */
  describe(...columns: readonly (Name<Row> | readonly Name<Row>[])[]): DataFrame {
    const output = outputOf(this.plan);
    const described = columns.length > 0 ? columnNames(columns).map((name) => resolveName(name, output)) : output;
    return this.#with(summary(this.plan, described, ['count', 'mean', 'stddev', 'min', 'max'], this.#environment));
  }

  /** As `describe`, with the quartiles too, or with the statistics named, such as `'mean'` and `'99%'`. */
  summary(...statistics: readonly string[]): DataFrame {
    const names =
      statistics.length > 0 ? columnNames(statistics) : ['count', 'mean', 'stddev', 'min', '25%', '50%', '75%', 'max'];
    return this.#with(summary(this.plan, outputOf(this.plan), names, this.#environment));
  }

  /** Names a stream's event time, and how far out of order its rows may come. On a bounded frame no row is ever late. */
  withWatermark(eventTime: Name<Row>, delay: string): DataFrame<Row> {
    return this.#with(
      withWatermark(this.plan, checkText('A column name', eventTime), checkDuration('The delay', delay)),
    );
  }

  /** Names the frame, so that its columns can be written `name.column`. */
  alias(name: string): DataFrame<Row> {
    return this.#with(alias(this.plan, checkText('An alias', name)));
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
    return this.#with(transformed(this.plan, 'mapBatches', mapper, schema, this.context.settings.batchRows));
  }

  /** As `mapBatches`, for an RxJS operator. It is subscribed to once for all rows or, on a stream, once for each epoch. */
  pipe<const Given extends SchemaLike = Schema<Row>>(
    operator: BatchOperator,
    schema?: Given,
  ): DataFrame<RowOfSchema<Given>> {
    return this.#with(transformed(this.plan, 'pipe', operator, schema, this.context.settings.batchRows));
  }

  get writeStream(): DataStreamWriter<Row> {
    if (this.isStreaming) return new DataStreamWriter(this.context, this.plan, (plan) => this.#with(plan));
    throw new SluiceError(
      'INVALID_ARGUMENT',
      'writeStream needs a frame from readStream. Use write, or play this frame with readStream.replay.',
    );
  }

  get #environment(): Environment {
    return this.context.environment;
  }

  #with(plan: Plan): DataFrame {
    return new DataFrame(this.context, plan);
  }

  #scope(): Scope {
    return new Scope([this.plan], this.#environment);
  }

  #withColumns(columns: readonly (readonly [string, unknown])[]): DataFrame {
    const values = columns.map(
      ([name, column]) =>
        [checkText('A column name', name), expression('The value in withColumn', column).syntax] as const,
    );
    return this.#with(withHiddenKeys(this.plan, (input) => withColumns(input, values, this.#environment)));
  }

  #grouped(keys: ColumnList<T.Loose>, setsOf?: (positions: readonly number[]) => number[][]): GroupedData {
    const grouping = withHiddenKeys(this.plan, (input) => groupBy(input, listSyntax(keys), this.#environment));
    return new GroupedData(this.context, { ...grouping, sets: setsOf?.([...grouping.keys.keys()]) }, (plan) =>
      this.#with(plan),
    );
  }
}

/** @internal */
export function planOf(frame: DataFrame): Plan {
  if (frame instanceof DataFrame) return frame.plan;
  throw invalidArgument('The other frame', 'a DataFrame', frame);
}

function columnNames(columns: readonly (string | readonly string[])[]): string[] {
  return columns.flat().map((name) => checkText('A column name', name));
}
