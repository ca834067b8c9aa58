import type { RecordBatch, Table } from 'apache-arrow';
import { inspect } from 'node:util';
import type { Observable } from 'rxjs';
import { checkCount, checkText } from '../arguments.js';
import { SluiceError } from '../errors.js';
import { call } from '../plan/analyzer/call.js';
import { aggregated, project } from '../plan/build.js';
import type { Table as StoredTable } from '../plan/connector.js';
import { literal, named } from '../plan/expression.js';
import { isStreaming, outputOf, type Plan } from '../plan/logical.js';
import { checkedPlan } from '../plan/size-limits.js';
import { located } from '../plan/sql-position.js';
import { printLine } from '../stdout.js';
import { INT, typeName } from '../types/data-type.js';
import { Context } from './context.js';
import { explain, type ExplainMode } from './explain.js';
import { collectBatches, collectRows, collectTable, iterateRows, lastRows, observeBatches } from './results.js';
import { Schema } from './schema.js';
import { drawRows, readLayout, type ShowOptions } from './show.js';
import { DataFrameWriter } from './writer.js';

/** The part of a `DataFrame` that describes it and runs it. */
export abstract class FrameActions<Row> {
  /** @internal */
  readonly context: Context;
  /** @internal It changes only with `cache` and `unpersist`, and then means the same. */
  plan: Plan;
  #checkpoint: Pick<StoredTable, 'release'> | undefined;

  /** @internal */
  constructor(context: Context, plan: Plan) {
    this.context = context;
    this.plan = located(undefined, () => checkedPlan(plan));
  }

  /** Whether it comes from `readStream`, and so is run with `writeStream`. */
  get isStreaming(): boolean {
    return isStreaming(this.plan);
  }

  get columns(): (keyof Row & string)[] {
    return outputOf(this.plan).map(({ name }) => name as keyof Row & string);
  }

  get schema(): Schema<Row> {
    return new Schema(outputOf(this.plan));
  }

  /** Each column's name, and its type as DDL spells it. */
  get dtypes(): [name: string, type: string][] {
    return outputOf(this.plan).map(({ name, type }) => [name, typeName(type)]);
  }

  /** Prints the columns and what is nested in them, down to `depth` levels. */
  printSchema(depth?: number): void {
    printLine(`${this.schema.treeString(depth)}\n`);
  }

  /** Gives the frame a name in SQL, for this session. */
  createOrReplaceTempView(name: string): void {
    this.context.defineView(checkText('A view name', name), this.plan, true);
  }

  /** As `createOrReplaceTempView`, but a name that is taken is an error. */
  createTempView(name: string): void {
    this.context.defineView(checkText('A view name', name), this.plan, false);
  }

  /** Keeps the rows in memory once an action has computed them, for this frame and those made from it from now on. */
  cache(): this {
    if (this.isStreaming)
      throw new SluiceError(
        'UNSUPPORTED_ON_STREAM',
        'A stream cannot be cached. Cache the frame that foreachBatch is given.',
      );
    if (this.plan.kind !== 'cache') this.plan = { kind: 'cache', input: this.plan, store: {} };
    return this;
  }

  /** The same as `cache`. */
  persist(): this {
    return this.cache();
  }

  /** @internal */
  holding(checkpoint: StoredTable): this {
    this.#checkpoint = checkpoint;
    return this;
  }

  /** Frees what `cache` has kept. The rows of a frame from `localCheckpoint` are gone after this. */
  unpersist(): this {
    this.#checkpoint?.release?.();
    this.#checkpoint = undefined;
    if (this.plan.kind !== 'cache') return this;
    void this.plan.store.rows?.then(
      (table) => table.release?.(),
      () => undefined,
    );
    Object.assign(this.plan.store, { rows: undefined, released: true });
    this.plan = this.plan.input;
    return this;
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this.context, this.plan);
  }

  async count(): Promise<number> {
    const counted = aggregated(
      this.plan,
      [],
      [named(call('count', [literal(1, INT)], this.context.environment), 'count')],
    );
    const [{ count }] = await collectRows(this.context, counted);
    return Number(count);
  }

  async isEmpty(): Promise<boolean> {
    return (await collectBatches(this.context, project(this.#limited(1), []))).length === 0;
  }

  collect(): Promise<Row[]> {
    return collectRows(this.context, this.plan) as Promise<Row[]>;
  }

  /** The first rows. Reading stops once there are enough. */
  async take(count: number): Promise<Row[]> {
    return (await collectRows(this.context, this.#limited(count))) as Row[];
  }

  /** The first row, or `undefined` if there is none. */
  async first(): Promise<Row | undefined> {
    return (await this.take(1)).at(0);
  }

  /** `first` with no count, and `take` with one. */
  head(): Promise<Row | undefined>;
  head(count: number): Promise<Row[]>;
  head(count?: number): Promise<Row | Row[] | undefined> {
    return count === undefined ? this.first() : this.take(count);
  }

  /** The last rows. */
  async tail(count: number): Promise<Row[]> {
    return (await lastRows(this.context, this.plan, checkCount('The number of rows', count, 0))) as Row[];
  }

  /** Gives rows as they are computed. The query waits for a slow loop, and stops when the loop does. */
  [Symbol.asyncIterator](): AsyncIterator<Row> {
    return iterateRows(this.context, this.plan) as AsyncIterator<Row>;
  }

  toArrow(): Promise<Table> {
    return collectTable(this.context, this.plan);
  }

  /** Runs the query for each subscriber. Unsubscribing cancels it. */
  toObservable(): Observable<RecordBatch> {
    return observeBatches(this.context, this.plan);
  }

  /** Prints the first rows, 20 unless told. */
  show(rows?: number, truncate?: boolean | number, vertical?: boolean): Promise<void>;
  show(rows: number, options: ShowOptions): Promise<void>;
  show(options: ShowOptions): Promise<void>;
  async show(...given: readonly unknown[]): Promise<void> {
    const layout = readLayout(given);
    const batches = await collectBatches(this.context, this.#limited(layout.rows + 1));
    printLine(drawRows(this.columns, batches, layout, this.context.zone));
  }

  /**
   * Prints the stages that would run, where they run, and the exchanges between them. With `'analyze'` it runs the
   * query, drops its rows, and prints what each operator did.
   */
  async explain(mode: ExplainMode = 'simple'): Promise<void> {
    printLine(await explain(this.context, this.plan, mode));
  }

  /** `DataFrame[zone: int, total: double]`, which is also what `console.log` prints. */
  toString(): string {
    return `DataFrame[${this.dtypes.map((pair) => pair.join(': ')).join(', ')}]`;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }

  #limited(count: number): Plan {
    return { kind: 'limit', input: this.plan, count: checkCount('The number of rows', count, 0) };
  }
}
