import { checkText } from '../arguments.js';
import { takeOptions, wholeNumber } from '../options.js';
import { scan } from '../plan/build.js';
import type { Options, ReadRequest } from '../plan/connector.js';
import { MAX_PARTITIONS } from '../settings.js';
import type { Source } from './connectors.js';
import type { Context } from './context.js';
import { DataFrame } from './data-frame.js';
import type {
  ArrowReadOptions,
  CsvReadOptions,
  JsonReadOptions,
  OptionValue,
  ParquetReadOptions,
  TextReadOptions,
} from './format-options.js';
import { inputOf } from './own-sources.js';
import type { Loose } from './row-types.js';
import { fieldsOf, type RowOfSchema, type SchemaLike } from './schema.js';

/** Files, folders or globs. */
export type Paths = string | readonly string[];

/** @internal */
export interface ReadChoices {
  readonly format: string;
  readonly options: Options;
  readonly schema?: SchemaLike;
}

type Read<Row, Given> = Promise<DataFrame<[Given] extends [never] ? Row : RowOfSchema<Given>>>;

/** Opens inputs. Each method that sets something gives a new reader. */
export class DataFrameReader<Row = Loose> {
  readonly #context: Context;
  readonly #choices: ReadChoices;

  /** @internal */
  constructor(context: Context, choices: ReadChoices = { format: 'parquet', options: {} }) {
    this.#context = context;
    this.#choices = choices;
  }

  format(format: string): DataFrameReader<Row> {
    return this.#with({ format: checkText('A format', format).toLowerCase() });
  }

  schema<const Given extends SchemaLike>(schema: Given): DataFrameReader<RowOfSchema<Given>> {
    return this.#with({ schema });
  }

  option(name: string, value: OptionValue): DataFrameReader<Row> {
    return this.options({ [name]: value });
  }

  options(options: Readonly<Record<string, OptionValue | undefined>>): DataFrameReader<Row> {
    return this.#with({ options: { ...this.#choices.options, ...options } });
  }

  /** Opens the input in the chosen format, which is Parquet unless set. It reads only what it needs for the schema. */
  async load(paths: Paths = []): Promise<DataFrame<Row>> {
    const [{ numPartitions }, options] = takeOptions(this.#choices.format, this.#choices.options, {
      numPartitions: wholeNumber(0, 1, MAX_PARTITIONS),
    });
    const table = await this.#context.backend.open(
      readRequest({ ...this.#choices, options }, paths),
      this.#context.settings,
    );
    return new DataFrame(this.#context, scan({ ...table, parts: numPartitions > 0 ? numPartitions : undefined }));
  }

  csv<const Given extends SchemaLike = never>(
    paths: Paths,
    options: CsvReadOptions & { schema?: Given } = {},
  ): Read<Row, Given> {
    return this.#loadAs('csv', paths, options);
  }

  parquet<const Given extends SchemaLike = never>(
    paths: Paths,
    options: ParquetReadOptions & { schema?: Given } = {},
  ): Read<Row, Given> {
    return this.#loadAs('parquet', paths, options);
  }

  /** JSON Lines, or files that are an array of objects. Without a schema, it reads all the data once to find one. */
  json<const Given extends SchemaLike = never>(
    paths: Paths,
    options: JsonReadOptions & { schema?: Given } = {},
  ): Read<Row, Given> {
    return this.#loadAs('json', paths, options);
  }

  /** Arrow IPC files, which Feather files are too, and saved IPC streams. */
  arrow<const Given extends SchemaLike = never>(
    paths: Paths,
    options: ArrowReadOptions & { schema?: Given } = {},
  ): Read<Row, Given> {
    return this.#loadAs('arrow', paths, options);
  }

  /** A row for each line, in the column `value`. */
  text(paths: Paths, options: TextReadOptions = {}): Promise<DataFrame<{ value: string }>> {
    return this.#loadAs('text', paths, { ...options, schema: this.#choices.schema });
  }

  /** A source of your own. */
  async source<const Given extends SchemaLike>(source: Source<Given>): Promise<DataFrame<RowOfSchema<Given>>> {
    const options = { ...this.#choices.options, input: inputOf(source, this.#context.zone) };
    return this.#with({ format: 'custom', options }).load();
  }

  /** What a stream's checkpoint holds. `table` is needed if the query has several; `sluice checkpoint` lists them. */
  state(checkpoint: string, options: { table?: string } = {}): Promise<DataFrame> {
    return this.format('state').options(options).load(checkpoint);
  }

  /** `'csv'`, `'json'`, `'parquet'` or `'arrow'`, whichever the files are. A mixture is an error. */
  async detectFormat(paths: Paths): Promise<string> {
    return this.#context.backend.detectFormat(pathList(paths), this.#context.settings);
  }

  #loadAs(
    format: string,
    paths: Paths,
    { schema = this.#choices.schema, ...options }: { schema?: SchemaLike },
  ): Promise<DataFrame> {
    return this.#with({ format, schema }).options(options).load(paths);
  }

  #with(changes: Partial<ReadChoices>): DataFrameReader {
    return new DataFrameReader(this.#context, { ...this.#choices, ...changes });
  }
}

/** @internal */
export function readRequest({ format, options, schema }: ReadChoices, paths: Paths): ReadRequest {
  return { format, options, paths: pathList(paths), fields: schema === undefined ? undefined : fieldsOf(schema) };
}

function pathList(paths: Paths): string[] {
  return [paths].flat().map((path) => checkText('A path', path));
}
