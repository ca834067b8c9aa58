import { checkText } from '../arguments.js';
import { quoted, SluiceError, suggest } from '../errors.js';
import type { WriteResult } from '../plan/backend.js';
import type { WriteRequest } from '../plan/connector.js';
import type { Plan } from '../plan/logical.js';
import type { Sink } from './connectors.js';
import type { Context } from './context.js';
import type {
  ArrowWriteOptions,
  CsvWriteOptions,
  JsonWriteOptions,
  OptionValue,
  ParquetWriteOptions,
} from './format-options.js';
import { writeToSink } from './own-sinks.js';

const MODES = ['error', 'errorifexists', 'overwrite', 'append', 'ignore'] as const;

/** What to do if the folder exists. The default is `error`. */
export type SaveMode = (typeof MODES)[number];

/** The options that every file format has. */
interface SaveOptions {
  mode?: SaveMode;
  partitionBy?: string | readonly string[];
  /** With `dynamic`, an overwrite replaces only the partitions that it has rows for. */
  partitionOverwriteMode?: 'static' | 'dynamic';
}

type Choices = Omit<WriteRequest, 'path'>;

/** Writes a frame to a folder, which changes only if the whole write succeeds. Each setter gives a new writer. */
export class DataFrameWriter {
  readonly #context: Context;
  readonly #plan: Plan;
  readonly #choices: Choices;

  /** @internal */
  constructor(context: Context, plan: Plan, choices: Choices = { format: 'parquet', mode: 'error', options: {} }) {
    this.#context = context;
    this.#plan = plan;
    this.#choices = choices;
  }

  format(format: string): DataFrameWriter {
    return this.#with({ format: checkText('A format', format).toLowerCase() });
  }

  mode(mode: SaveMode): DataFrameWriter {
    const known = MODES.find((name) => name === checkText('A mode', mode).toLowerCase());
    if (!known) throw new SluiceError('INVALID_ARGUMENT', `There is no mode ${quoted(mode)}. ${suggest(mode, MODES)}`);
    return this.#with({ mode: known === 'errorifexists' ? 'error' : known });
  }

  /** Writes a folder such as `year=2020/month=1` for each value of these columns, which the files then leave out. */
  partitionBy(...columns: readonly (string | readonly string[])[]): DataFrameWriter {
    return this.#with({ partitionBy: columns.flat().map((name) => checkText('A partition column', name)) });
  }

  option(name: string, value: OptionValue): DataFrameWriter {
    return this.options({ [name]: value });
  }

  options(options: Readonly<Record<string, OptionValue | undefined>>): DataFrameWriter {
    return this.#with({ options: { ...this.#choices.options, ...options } });
  }

  /** Writes in the chosen format, which is Parquet unless set. */
  async save(path: string): Promise<WriteResult> {
    const request = { ...this.#choices, path: checkText('A path', path) };
    return this.#context.backend.write(this.#plan, request, this.#context.settings);
  }

  parquet(path: string, options: ParquetWriteOptions & SaveOptions = {}): Promise<WriteResult> {
    return this.#saveAs('parquet', path, options);
  }

  csv(path: string, options: CsvWriteOptions & SaveOptions = {}): Promise<WriteResult> {
    return this.#saveAs('csv', path, options);
  }

  /** An object on each line. */
  json(path: string, options: JsonWriteOptions & SaveOptions = {}): Promise<WriteResult> {
    return this.#saveAs('json', path, options);
  }

  arrow(path: string, options: ArrowWriteOptions & SaveOptions = {}): Promise<WriteResult> {
    return this.#saveAs('arrow', path, options);
  }

  /** Writes to a sink of your own, which decides what becomes of rows that it has already. */
  async sink(sink: Sink): Promise<WriteResult> {
    const { mode, options, partitionBy = [] } = this.#choices;
    if (mode !== 'error' || Object.keys(options).length + partitionBy.length > 0)
      throw new SluiceError(
        'INVALID_OPTION',
        'A sink of your own takes no mode, option or partitionBy. Give such choices to the sink itself.',
      );
    return writeToSink(this.#context, this.#plan, sink);
  }

  async #saveAs(
    format: string,
    path: string,
    { mode = this.#choices.mode, partitionBy = this.#choices.partitionBy ?? [], ...options }: SaveOptions,
  ): Promise<WriteResult> {
    return this.format(format).mode(mode).partitionBy(partitionBy).options(options).save(path);
  }

  #with(changes: Partial<Choices>): DataFrameWriter {
    return new DataFrameWriter(this.#context, this.#plan, { ...this.#choices, ...changes });
  }
}
