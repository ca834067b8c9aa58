import type { RecordBatch, Table } from 'apache-arrow';
import type { Observable } from 'rxjs';
import { quoted, SluiceError, suggest } from '../errors.js';
import { alias, joinOn, joinUsing, union, unionByName } from '../plan/analyzer/combine.js';
import { deduplicate, groupBy, withWatermark } from '../plan/analyzer/group.js';
import { resolveName } from '../plan/analyzer/resolve-name.js';
import { Scope } from '../plan/analyzer/resolve.js';
import { drop, rename, select, withColumn, withDroppedColumns } from '../plan/analyzer/select.js';
import { isStreaming, type JoinType, outputOf, type Plan } from '../plan/logical.js';
import { partsOf } from '../plan/structs.js';
import { MAX_PARTITIONS } from '../settings.js';
import { checkCount, checkDuration, checkText, invalidArgument } from './arguments.js';
import { Column, type ColumnIn, type Selected, toSyntax, type TypeOf } from './column.js';
import type { Context } from './context.js';
import { GroupedData } from './grouped-data.js';
import { collectBatches, collectRows, collectTable, iterateRows, observeBatches } from './results.js';
import type * as T from './row-types.js';
import { Schema } from './schema.js';
import { drawTable } from './show.js';
import { DataStreamWriter } from './stream-writer.js';
import { DataFrameWriter } from './writer.js';

type Expression<Row> = Column<T.Loose, string, T.NameIn<Row>>;

const JOIN_TYPES: ReadonlyMap<string, JoinType> = new Map(
  Object.entries<JoinType>({
    inner: 'inner',
    cross: 'inner',
    left: 'left',
    leftouter: 'left',
    right: 'right',
    rightouter: 'right',
    full: 'full',
    outer: 'full',
    fullouter: 'full',
    semi: 'semi',
    leftsemi: 'semi',
    anti: 'anti',
    leftanti: 'anti',
  }),
);

/**
 * A lazy, immutable table. Transformations give a new frame at once, and throw there if a name or a type is wrong.
 * Nothing is read until an action is called.
 */
export class DataFrame<Row = T.Loose> {
  readonly #context: Context;
  readonly #plan: Plan;

  /** @internal */
  constructor(context: Context, plan: Plan) {
    this.#context = context;
    this.#plan = plan;
  }

  /** @internal */
  static planOf(frame: DataFrame): Plan {
    if (frame instanceof DataFrame) return frame.#plan;
    throw invalidArgument('The other frame', 'a DataFrame', frame);
  }

  /** Whether it comes from `readStream`, and so is run with `writeStream`. */
  get isStreaming(): boolean {
    return isStreaming(this.#plan);
  }

  get columns(): (keyof Row & string)[] {
    return outputOf(this.#plan).map(({ name }) => name as keyof Row & string);
  }

  get schema(): Schema<Row> {
    return new Schema(outputOf(this.#plan));
  }

  /** A column of this very frame, which tells it from one of the same name on the other side of a join. */
  col<Name extends T.NameIn<Row>>(name: Name): Column<T.ValueIn<Row, T.ColumnOf<Name>>, T.Unqualified<Name>, never> {
    const { id } = resolveName(checkText('A column name', name), outputOf(this.#plan));
    return new Column({ kind: 'name', text: name, origin: { plan: this.#plan, id } });
  }

  select<const List extends readonly ColumnIn<Row>[]>(...columns: List): DataFrame<Selected<Row, List>> {
    return this.#with(select(this.#plan, columns.map(toSyntax), this.#context.zone));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<Name extends string, C extends Expression<Row>>(
    name: Name,
    column: C,
  ): DataFrame<T.Merge<Row, Record<Name, T.ValueIn<Row, TypeOf<C>>>>> {
    const value = expression('The value in withColumn', column);
    return this.#with(withColumn(this.#plan, checkText('A column name', name), value.syntax, this.#context.zone));
  }

  /** As in Spark, it changes nothing if there is no such column. */
  withColumnRenamed<From extends T.NameIn<Row>, To extends string>(
    from: From,
    to: To,
  ): DataFrame<T.Renamed<Row, From, To>> {
    return this.#with(rename(this.#plan, checkText('A column name', from), checkText('A column name', to)));
  }

  drop<const List extends readonly ColumnIn<Row>[]>(
    ...columns: List
  ): DataFrame<T.Without<Row, Extract<List[number], string>>> {
    const unwanted = columns.map((column) => (typeof column === 'string' ? column : toSyntax(column)));
    return this.#with(drop(this.#plan, unwanted, this.#context.zone));
  }

  /** Keeps the rows where the condition is true, and so not those where it is null. */
  filter(condition: Expression<Row>): DataFrame<Row> {
    const [{ syntax }, { zone }] = [expression('A condition', condition), this.#context];
    return this.#with(
      withDroppedColumns(this.#plan, (input) => ({
        kind: 'filter',
        input,
        condition: new Scope([input], zone).condition(syntax, 'in a filter'),
      })),
    );
  }

  where(condition: Expression<Row>): DataFrame<Row> {
    return this.filter(condition);
  }

  groupBy<const List extends readonly ColumnIn<Row>[]>(...keys: List): GroupedData<Row, Selected<Row, List>> {
    const resolved = groupBy(this.#plan, keys.map(toSyntax), this.#context.zone);
    return new GroupedData(this.#context, resolved, (plan) => this.#with(plan));
  }

  /** Aggregates all rows into one. */
  agg<const List extends readonly Expression<Row>[]>(...aggregates: List): DataFrame<Selected<Row, List>> {
    return this.groupBy().agg(...aggregates) as DataFrame;
  }

  /** Joins on a condition, or on columns that both frames have, which then appear once. */
  join<Other, How extends T.JoinHow = 'inner'>(
    other: DataFrame<Other>,
    on: (keyof Row & keyof Other & string) | readonly (keyof Row & keyof Other & string)[] | Expression<Row & Other>,
    how?: How,
  ): DataFrame<T.Joined<Row, Other, How>> {
    const [right, type, { zone }] = [DataFrame.planOf(other), joinType(how ?? 'inner'), this.#context];
    if (on instanceof Column) return this.#with(joinOn(this.#plan, right, type, on.syntax, zone));
    const names = [on].flat().map((name) => checkText('A column to join on', name));
    if (names.length === 0) throw invalidArgument('The columns to join on', 'one or more', on);
    return this.#with(joinUsing(this.#plan, right, type, names, zone));
  }

  /** Every row with every row of the other. */
  crossJoin<Other>(other: DataFrame<Other>): DataFrame<T.Joined<Row, Other, 'inner'>> {
    return this.#with(joinOn(this.#plan, DataFrame.planOf(other), 'inner', undefined, this.#context.zone));
  }

  /** The rows of both frames, duplicates included. Columns are matched by position. */
  union<Other>(other: DataFrame<Other>): DataFrame<T.Unioned<Row, Other>> {
    return this.#with(union(this.#plan, DataFrame.planOf(other)));
  }

  /** As `union`, but columns are matched by name. */
  unionByName<Other>(other: DataFrame<Other>): DataFrame<T.Unioned<Row, Other>> {
    return this.#with(unionByName(this.#plan, DataFrame.planOf(other)));
  }

  orderBy(...keys: readonly ColumnIn<Row>[]): DataFrame<Row> {
    if (keys.length === 0) throw invalidArgument('The columns to order by', 'one or more', keys);
    const sorted = (input: Plan): Plan => {
      const scope = new Scope([input], this.#context.zone);
      return { kind: 'sort', input, keys: keys.flatMap((key) => scope.sortKeys(toSyntax(key))) };
    };
    return this.#with(withDroppedColumns(this.#plan, sorted));
  }

  sort(...keys: readonly ColumnIn<Row>[]): DataFrame<Row> {
    return this.orderBy(...keys);
  }

  /** The first rows. Reading stops once there are enough. */
  limit(count: number): DataFrame<Row> {
    return this.#with({ kind: 'limit', input: this.#plan, count: checkCount('A limit', count, 0) });
  }

  /** Spreads rows over partitions, by key if there is one and otherwise evenly. A write makes a file of each. */
  repartition(first: number | ColumnIn<Row>, ...rest: readonly ColumnIn<Row>[]): DataFrame<Row> {
    const counted = typeof first === 'number';
    const partitions = counted ? checkCount('The number of partitions', first, 1, MAX_PARTITIONS) : undefined;
    const keys = (counted ? rest : [first, ...rest]).map((key) =>
      this.#scope().scalar(toSyntax(key), 'a partition key'),
    );
    return this.#with({
      kind: 'repartition',
      input: this.#plan,
      partitions,
      keys: keys.flatMap((key) => partsOf(key).map(({ expr }) => expr)),
    });
  }

  /** Keeps one row for each value of these columns, or of all. On a stream, one of them must be the event time. */
  dropDuplicates(columns: readonly (keyof Row & string)[] = []): DataFrame<Row> {
    return this.#with(deduplicate(this.#plan, columnNames(columns), false));
  }

  /** On a stream, drops a row if one with these values came no more than the watermark's delay before it in event time. */
  dropDuplicatesWithinWatermark(columns: readonly (keyof Row & string)[] = []): DataFrame<Row> {
    return this.#with(deduplicate(this.#plan, columnNames(columns), true));
  }

  /** Names a stream's event time, and how far out of order its rows may come. On a bounded frame no row is ever late. */
  withWatermark(eventTime: keyof Row & string, delay: string): DataFrame<Row> {
    return this.#with(
      withWatermark(this.#plan, checkText('A column name', eventTime), checkDuration('The delay', delay)),
    );
  }

  /** Names the frame, so that its columns can be written `name.column`. */
  alias(name: string): DataFrame<Row> {
    return this.#with(alias(this.#plan, checkText('An alias', name)));
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this.#context, this.#plan);
  }

  get writeStream(): DataStreamWriter<Row> {
    if (this.isStreaming) return new DataStreamWriter(this.#context, this.#plan, (plan) => this.#with(plan));
    throw new SluiceError(
      'INVALID_ARGUMENT',
      'writeStream needs a frame from readStream. Use write, or play this frame with readStream.replay.',
    );
  }

  async count(): Promise<number> {
    const [{ count }] = await this.groupBy().count().collect();
    return Number(count);
  }

  collect(): Promise<Row[]> {
    return collectRows(this.#context, this.#plan) as Promise<Row[]>;
  }

  /** Gives rows as they are computed. The query waits for a slow loop, and stops when the loop does. */
  [Symbol.asyncIterator](): AsyncIterator<Row> {
    return iterateRows(this.#context, this.#plan) as AsyncIterator<Row>;
  }

  toArrow(): Promise<Table> {
    return collectTable(this.#context, this.#plan);
  }

  /** Runs the query for each subscriber. Unsubscribing cancels it. */
  toObservable(): Observable<RecordBatch> {
    return observeBatches(this.#context, this.#plan);
  }

  /** Prints the first rows. Values are cut to `truncate` characters: 20 if it is true, and not at all if false. */
  async show(rows: number = 20, truncate: boolean | number = true): Promise<void> {
    const count = checkCount('The number of rows', rows, 0) + 1;
    const batches = await collectBatches(this.#context, { kind: 'limit', input: this.#plan, count });
    console.log(drawTable(this.columns, batches, rows, truncate === true ? 20 : Number(truncate), this.#context.zone));
  }

  /** Prints the stages that would run, and the exchanges between them. */
  async explain(): Promise<void> {
    console.log(await this.#context.backend.explain(this.#plan, this.#context.settings));
  }

  #with(plan: Plan): DataFrame {
    return new DataFrame(this.#context, plan);
  }

  #scope(): Scope {
    return new Scope([this.#plan], this.#context.zone);
  }
}

function expression(what: string, column: unknown): Column {
  if (column instanceof Column) return column;
  throw invalidArgument(what, "a Column, such as F.col('total').gt(0) or F.lit(1)", column);
}

function columnNames(columns: readonly string[]): string[] {
  return [columns].flat().map((name) => checkText('A column name', name));
}

function joinType(how: string): JoinType {
  const type = JOIN_TYPES.get(checkText('A join type', how).toLowerCase().replaceAll('_', ''));
  if (type) return type;
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `There is no join type ${quoted(how)}. ${suggest(how, [...JOIN_TYPES.keys()])}`,
  );
}
