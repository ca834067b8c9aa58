import { checkCount, checkText, invalidArgument } from '../arguments.js';
import type { Exact } from '../compute/exact.js';
import type { Monitor } from '../monitor/monitor.js';
import { findTable } from '../plan/analyzer/environment.js';
import { alias } from '../plan/analyzer/join.js';
import type { Progress } from '../plan/backend.js';
import { rangeScan } from '../plan/build.js';
import { type Plan, transformUp } from '../plan/logical.js';
import { defaultSetting, MAX_PARTITIONS } from '../settings.js';
import { isIntegral } from '../types/data-type.js';
import { Context, type Machinery } from './context.js';
import { DataFrame } from './data-frame.js';
import type { OptionValue } from './format-options.js';
import { waitingQuery } from './inside-epoch.js';
import { toLiteral } from './literals.js';
import { type InferredRow, type LocalRows, localRows } from './local-rows.js';
import { DataFrameReader } from './reader.js';
import type { Loose, Positional } from './row-types.js';
import type { RowOfSchema, SchemaLike } from './schema.js';
import { runStatement, type SqlParameters } from './statements.js';
import { DataStreamReader } from './stream-reader.js';
import { UdfRegistration } from './udf.js';

let machinery: Machinery;
let current: Session | undefined;

/** @internal The entry point says what runs plans, so that the API need not know the engine. */
export function useMachinery(factory: Machinery): void {
  machinery = factory;
}

function inParts(plan: Plan, partitions: number | undefined): Plan {
  if (partitions === undefined) return plan;
  const parts = checkCount('The number of partitions', partitions, 1, MAX_PARTITIONS);
  return transformUp(plan, (node) => (node.kind === 'scan' ? { ...node, table: { ...node.table, parts } } : node));
}

/** A session's settings. A change applies to the actions that start after it. */
export interface RuntimeConfig {
  get(key: string): string | undefined;
  set(key: string, value: OptionValue): void;
}

/** Where frames come from. It owns the worker threads, which never keep a finished script alive. */
export class Session {
  readonly #context: Context;
  readonly conf: RuntimeConfig;

  /** @internal */
  constructor(config: ReadonlyMap<string, string>) {
    const context = new Context(config, machinery);
    this.#context = context;
    this.conf = {
      get: (key) => context.config.get(key) ?? defaultSetting(key),
      set: (key, value) => context.configure([[checkText('A key', key), String(value)]]),
    };
  }

  static builder(): SessionBuilder {
    return new SessionBuilder();
  }

  get read(): DataFrameReader {
    return new DataFrameReader(this.#context);
  }

  get readStream(): DataStreamReader {
    return new DataStreamReader(this.#context);
  }

  /** Registers UDFs for SQL. */
  get udf(): UdfRegistration {
    return new UdfRegistration(this.#context.udfs);
  }

  /**
   * A frame of rows in memory: tuples in the schema's order, objects by its names, or an Arrow table. With only names
   * for a schema, or none, the types come from the values.
   */
  createDataFrame<const Given extends SchemaLike>(
    rows: LocalRows,
    schema: Given,
    partitions?: number,
  ): DataFrame<RowOfSchema<Given>>;
  createDataFrame<const Names extends readonly string[]>(
    rows: LocalRows,
    names: Names,
    partitions?: number,
  ): DataFrame<Positional<Names>>;
  createDataFrame<Item extends object>(rows: readonly Item[]): DataFrame<InferredRow<Item>>;
  createDataFrame(rows: LocalRows): DataFrame;
  createDataFrame(rows: LocalRows, schema?: SchemaLike | readonly string[], partitions?: number): DataFrame {
    return new DataFrame(this.#context, inParts(localRows(rows, schema, this.#context.zone), partitions));
  }

  /** A column `id` of BIGINTs from `first` up to but not including `second`, or from 0 up to `first`. */
  range(
    first: number | bigint,
    second?: number | bigint,
    step: number | bigint = 1,
    partitions?: number,
  ): DataFrame<{ id: bigint }> {
    const [start, end, stride] = (second === undefined ? [0, first, step] : [first, second, step]).map((bound) => {
      const { type, value } = toLiteral(bound);
      if (isIntegral(type)) return value as Exact;
      throw invalidArgument('The bounds and the step of a range', 'whole numbers', bound);
    });
    return new DataFrame(this.#context, inParts(rangeScan(start, end, stride), partitions));
  }

  /** A view, or the rows that a stream has written to memory under this name, as they are now. */
  table(name: string): DataFrame {
    const table = checkText('A table name', name);
    return new DataFrame(this.#context, alias(findTable(table, this.#context.environment), table));
  }

  /**
   * The frame of a query, which runs only when an action is called. Values for `:name` come in an object, and those for
   * `?` in a list. They are never read as SQL.
   */
  sql<Row = Loose>(text: string, parameters: SqlParameters = []): DataFrame<Row> {
    return new DataFrame(this.#context, runStatement(this.#context, checkText('A query', text), parameters));
  }

  /** Forgets a view, and says whether there was one. */
  dropTempView(name: string): boolean {
    return this.#context.tables.delete(checkText('A view name', name).toLowerCase());
  }

  /** Calls the listener about ten times a second for each running query. Call the result to stop that. */
  onProgress(listener: (progress: Progress) => void): () => void {
    const subscription = this.#context.backend.progress.subscribe(listener);
    return () => subscription.unsubscribe();
  }

  /** The address of the web UI, or `undefined` if the session serves none. */
  uiWebUrl(): Promise<string | undefined> {
    return this.#context.monitor.outlets.uiUrl();
  }

  /** @internal */
  get monitor(): Monitor {
    return this.#context.monitor;
  }

  /** Stops streams after their epoch, cancels other queries, and ends the worker threads. The session cannot be used again. */
  stop(): Promise<void> {
    if (current === this) current = undefined;
    const stopping = this.#context.backend.stop();
    return waitingQuery() === undefined ? stopping : Promise.resolve();
  }
}

export class SessionBuilder {
  readonly #config = new Map<string, string>();

  appName(name: string): this {
    return this.config('spark.app.name', name);
  }

  /** `local` for the calling thread alone, `local[N]` for N threads, `local[*]` for one on each core, or `sc://host:port` for a Spark cluster. */
  master(master: string): this {
    return this.config('spark.master', master);
  }

  config(key: string, value: OptionValue): this;
  config(entries: Readonly<Record<string, OptionValue>>): this;
  config(first: string | Readonly<Record<string, OptionValue>>, value?: OptionValue): this {
    for (const [key, given] of Object.entries(typeof first === 'string' ? { [first]: value } : first)) {
      if (given === undefined) throw invalidArgument(`The value of ${key}`, 'a string, a number or a boolean', given);
      this.#config.set(key, String(given));
    }
    return this;
  }

  /** The process's shared session, with this builder's settings applied to it. */
  getOrCreate(): Session {
    if (current) for (const [key, value] of this.#config) current.conf.set(key, value);
    return (current ??= this.create());
  }

  /** A new session, independent of every other. */
  create(): Session {
    return new Session(this.#config);
  }
}
