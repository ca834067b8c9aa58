import type { Subscribable } from 'rxjs';
import { checkText, invalidArgument } from '../arguments.js';
import { toBatch } from '../compute/interop/values.js';
import { takeOptions, wholeNumber } from '../options.js';
import { scan } from '../plan/build.js';
import type { PushedInput, ReplayInput, StreamTable } from '../plan/stream-connector.js';
import { isDatetime, sameName, sqlName } from '../types/data-type.js';
import { col } from './column-functions.js';
import type { StreamSource } from './connectors.js';
import { Context } from './context.js';
import { DataFrame } from './data-frame.js';
import type { CsvReadOptions, JsonReadOptions, ParquetReadOptions } from './format-options.js';
import { planOf } from './frame-rows.js';
import { streamInputOf } from './own-sources.js';
import { DataFrameReader, type Paths, type ReadChoices, readRequest } from './reader.js';
import type { Loose } from './row-types.js';
import { fieldsOf, type RowOfSchema, type SchemaLike } from './schema.js';
import type { FolderReadOptions, KafkaReadOptions, ReplayOptions, StreamReadOptions } from './stream-options.js';

type Read<Row, Given> = Promise<DataFrame<[Given] extends [never] ? Row : RowOfSchema<Given>>>;

/** Rows as `createDataFrame` takes them, one at a time. */
export type RowSource = Subscribable<object> | AsyncIterable<object> | Iterable<object>;

const LIMIT_OPTIONS = {
  maxRowsPerTrigger: { ...wholeNumber(0, 1, Number.MAX_SAFE_INTEGER), alias: 'maxOffsetsPerTrigger' },
};

/** Opens unbounded inputs. Nothing is read until a query starts. Each method that sets something gives a new reader. */
export class DataStreamReader<Row = Loose> {
  readonly #context: Context;
  readonly #choices: ReadChoices;

  /** @internal */
  constructor(context: Context, choices: ReadChoices = { format: 'parquet', options: {} }) {
    this.#context = context;
    this.#choices = choices;
  }

  format(format: string): DataStreamReader<Row> {
    return this.#with({ format: checkText('A format', format).toLowerCase() });
  }

  schema<const Given extends SchemaLike>(schema: Given): DataStreamReader<RowOfSchema<Given>> {
    return this.#with({ schema });
  }

  option(name: string, value: unknown): DataStreamReader<Row> {
    return this.options({ [name]: value });
  }

  options(options: Readonly<Record<string, unknown>>): DataStreamReader<Row> {
    return this.#with({ options: { ...this.#choices.options, ...options } });
  }

  async load(paths: Paths = []): Promise<DataFrame<Row>> {
    const [{ maxRowsPerTrigger }, options] = takeOptions(this.#choices.format, this.#choices.options, LIMIT_OPTIONS);
    const table = await this.#context.backend.openStream(
      readRequest({ ...this.#choices, options }, paths),
      this.#context.settings,
    );
    const limited: StreamTable = maxRowsPerTrigger > 0 ? { ...table, maxRows: maxRowsPerTrigger } : table;
    return new DataFrame(this.#context, scan(limited));
  }

  kafka<const Given extends SchemaLike = never>(options: KafkaReadOptions & { schema?: Given }): Read<Row, Given> {
    return this.#loadAs('kafka', [], options);
  }

  /** Watches a folder or a glob for new files. */
  csv<const Given extends SchemaLike = never>(
    paths: Paths,
    options: CsvReadOptions & FolderReadOptions & { schema?: Given } = {},
  ): Read<Row, Given> {
    return this.#loadAs('csv', paths, options);
  }

  json<const Given extends SchemaLike = never>(
    paths: Paths,
    options: JsonReadOptions & FolderReadOptions & { schema?: Given } = {},
  ): Read<Row, Given> {
    return this.#loadAs('json', paths, options);
  }

  parquet<const Given extends SchemaLike = never>(
    paths: Paths,
    options: ParquetReadOptions & FolderReadOptions & { schema?: Given } = {},
  ): Read<Row, Given> {
    return this.#loadAs('parquet', paths, options);
  }

  /** Counts from 0 at a steady rate. */
  rate(
    options: StreamReadOptions & { rowsPerSecond?: number } = {},
  ): Promise<DataFrame<{ timestamp: Date; value: bigint }>> {
    return this.#loadAs('rate', [], options);
  }

  /** A stream of the rows that an Observable or an iterable gives. It ends when that does. */
  from<const Given extends SchemaLike>(
    rows: RowSource,
    schema: Given,
    options: StreamReadOptions = {},
  ): Read<Row, Given> {
    const { zone } = this.#context;
    const input: PushedInput = { rows, toBatch: (taken) => toBatch(taken, fieldsOf(schema), zone) };
    return this.#loadAs('rows', [], { ...options, schema, input });
  }

  /** A source of your own. */
  async source<const Given extends SchemaLike>(
    source: StreamSource<Given>,
    options: StreamReadOptions = {},
  ): Promise<DataFrame<RowOfSchema<Given>>> {
    return this.#loadAs('custom', [], { ...options, input: streamInputOf(source, this.#context.zone) });
  }

  /** Plays a frame, or files of any format, in order of event time. CSV has a header, and its types are inferred. */
  async replay<Played = Row>(input: Paths | DataFrame<Played>, options: ReplayOptions): Promise<DataFrame<Played>> {
    const { timeColumn, ...rest } = options;
    const frame: DataFrame = input instanceof DataFrame ? input : await this.#files(input);
    const name = checkText('timeColumn', timeColumn);
    const time = frame.select(name).schema.fields[0];
    if (!isDatetime(time.type) && time.type.kind !== 'string')
      throw invalidArgument('timeColumn', 'a column of times', `${name} ${sqlName(time.type)}`);
    // It becomes the event time, which must be a TIMESTAMP.
    const timed = frame.withColumn(
      frame.columns.find((column) => sameName(column, time.name)) ?? name,
      col(name).cast('timestamp'),
    );
    const played: ReplayInput = {
      fields: timed.schema.fields,
      time: timed.columns.findIndex((column) => sameName(column, time.name)),
      read: () => this.#context.backend.run(planOf(timed), this.#context.settings, {}),
    };
    return this.#loadAs('replay', [], { ...rest, input: played });
  }

  async #files(paths: Paths): Promise<DataFrame> {
    const { schema } = this.#choices;
    const reader = new DataFrameReader(this.#context);
    const format = await reader.detectFormat(paths);
    if (format === 'csv') return reader.csv(paths, { header: true, inferSchema: true, schema });
    return (schema === undefined ? reader : reader.schema(schema)).format(format).load(paths);
  }

  #loadAs(format: string, paths: Paths, given: object): Promise<DataFrame> {
    const { schema = this.#choices.schema, ...options } = given as { schema?: SchemaLike };
    return this.#with({ format, schema }).options(options).load(paths);
  }

  #with(changes: Partial<ReadChoices>): DataStreamReader {
    return new DataStreamReader(this.#context, { ...this.#choices, ...changes });
  }
}
