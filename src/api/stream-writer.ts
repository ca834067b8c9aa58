import type { RecordBatch } from 'apache-arrow';
import type { Observable } from 'rxjs';
import { checkDuration, checkText, invalidArgument } from '../arguments.js';
import { quoted, SluiceError, suggest } from '../errors.js';
import { duration, flag, takeOptions, text } from '../options.js';
import { memoryScan, scan } from '../plan/build.js';
import type { Options } from '../plan/connector.js';
import type { Plan } from '../plan/logical.js';
import type { OutputMode, StreamSink } from '../plan/stream-connector.js';
import type { SinkTarget, StreamRequest } from '../plan/stream-request.js';
import type { Sink } from './connectors.js';
import { Context } from './context.js';
import { DataFrame } from './data-frame.js';
import type { CsvWriteOptions, JsonWriteOptions, ParquetWriteOptions } from './format-options.js';
import { streamSinkOf } from './own-sinks.js';
import type { Loose } from './row-types.js';
import type { FolderWriteOptions, KafkaWriteOptions } from './stream-options.js';
import { consoleSink, functionSink, memorySink, observeStream } from './stream-sinks.js';
import { StreamingQuery } from './streaming-query.js';

export type Trigger = { readonly processingTime: string } | { readonly availableNow: true };

/** Gets the rows of an epoch. After a crash it may get an epoch again, with the same number. */
export type BatchFunction<Row = Loose> = (rows: DataFrame<Row>, epoch: number) => unknown;

/** Where late or malformed rows go: a sink with its options, such as `{ format: 'json', path: 'late' }`, or a function. */
export type SideOutput =
  { readonly format: string; readonly path?: string; readonly [option: string]: unknown } | BatchFunction;

const MODES = ['append', 'update', 'complete'] as const;

const QUERY_OPTIONS = {
  checkpointLocation: text(''),
  path: text(''),
  allowUnboundedState: flag(false),
  idleTimeout: duration(10e6),
  advanceWhenQuiet: duration(Infinity),
  maxTimeJump: duration(864e8),
};

interface Choices extends Pick<StreamRequest, 'name' | 'mode' | 'trigger'> {
  readonly format: string;
  readonly options: Options;
  readonly each?: BatchFunction;
  readonly late?: SideOutput;
  readonly bad?: SideOutput;
}

const DEFAULTS: Choices = { format: 'parquet', options: {}, name: undefined, mode: 'append', trigger: 0 };

/** Starts a query on a stream. Each method that sets something gives a new writer. */
export class DataStreamWriter<Row = Loose> {
  readonly #context: Context;
  readonly #plan: Plan;
  readonly #toFrame: (plan: Plan) => DataFrame;
  readonly #choices: Choices;

  /** @internal */
  constructor(context: Context, plan: Plan, toFrame: (plan: Plan) => DataFrame, choices: Choices = DEFAULTS) {
    this.#toFrame = toFrame;
    this.#context = context;
    this.#plan = plan;
    this.#choices = choices;
  }

  format(format: string): DataStreamWriter<Row> {
    return this.#with({ format: checkText('A format', format).toLowerCase(), each: undefined });
  }

  option(name: string, value: unknown): DataStreamWriter<Row> {
    return this.options({ [name]: value });
  }

  options(options: Readonly<Record<string, unknown>>): DataStreamWriter<Row> {
    return this.#with({ options: { ...this.#choices.options, ...options } });
  }

  /** Writes files into a folder for each value of these columns, such as `year=2020/month=1`. */
  partitionBy(...columns: readonly (string | readonly string[])[]): DataStreamWriter<Row> {
    return this.option('partitionBy', columns.flat());
  }

  /** `append` gives each row once, when it is final; `update` the groups that an epoch changed; `complete` all groups. */
  outputMode(mode: OutputMode): DataStreamWriter<Row> {
    const known = MODES.find((name) => name === checkText('An output mode', mode).toLowerCase());
    if (!known)
      throw new SluiceError('INVALID_ARGUMENT', `There is no output mode ${quoted(mode)}. ${suggest(mode, MODES)}`);
    return this.#with({ mode: known });
  }

  /** Without a trigger, an epoch runs as soon as there is input. */
  trigger(trigger: Trigger): DataStreamWriter<Row> {
    const given: Partial<Record<string, unknown>> = { ...trigger };
    const [kind, ...others] = Object.keys(given);
    if (others.length === 0 && given.availableNow === true) return this.#with({ trigger: 'availableNow' });
    if (others.length === 0 && kind === 'processingTime')
      return this.#with({ trigger: checkDuration(kind, given.processingTime) });
    throw invalidArgument('A trigger', "{ processingTime: '10 seconds' } or { availableNow: true }", trigger);
  }

  queryName(name: string): DataStreamWriter<Row> {
    return this.#with({ name: checkText('A query name', name) });
  }

  /** Keeps the rows that come after the watermark has closed their place. They are counted in any case. */
  lateRows(output: SideOutput): DataStreamWriter<Row> {
    return this.#with({ late: output });
  }

  /** Keeps malformed messages, each of which would otherwise stop the query. */
  badRows(output: SideOutput): DataStreamWriter<Row> {
    return this.#with({ bad: output });
  }

  /** Makes a function the output. Call `start` on the result. */
  foreachBatch(each: BatchFunction<Row>): DataStreamWriter<Row> {
    if (typeof each !== 'function') throw invalidArgument('The argument of foreachBatch', 'a function', each);
    return this.#with({ format: 'foreachBatch', each });
  }

  /** Settles once the query is running: its plan and checkpoint are checked, and its sources and sinks open. */
  start(path?: string): Promise<StreamingQuery> {
    const { format, each } = this.#choices;
    return this.#start(path, each ? this.#functionSink(each) : this.#ownSink(format, this.#choices.name));
  }

  parquet(path: string, options: ParquetWriteOptions & FolderWriteOptions = {}): Promise<StreamingQuery> {
    return this.#startAs('parquet', options, path);
  }

  csv(path: string, options: CsvWriteOptions & FolderWriteOptions = {}): Promise<StreamingQuery> {
    return this.#startAs('csv', options, path);
  }

  json(path: string, options: JsonWriteOptions & FolderWriteOptions = {}): Promise<StreamingQuery> {
    return this.#startAs('json', options, path);
  }

  kafka(options: KafkaWriteOptions): Promise<StreamingQuery> {
    return this.#startAs('kafka', options);
  }

  console(options: { numRows?: number; truncate?: boolean } = {}): Promise<StreamingQuery> {
    return this.#startAs('console', options);
  }

  /** Writes to a sink of your own. */
  async sink(sink: Sink): Promise<StreamingQuery> {
    const own = streamSinkOf(sink);
    return this.#with({ format: sink.name }).#start(undefined, own);
  }

  /** Keeps the output in memory, where `session.table(name)` finds it. */
  async memory(name: string): Promise<StreamingQuery> {
    return this.queryName(name).#startAs('memory', {});
  }

  /** Runs the query for each subscriber, who gets an epoch's rows when it is committed. Unsubscribing stops it. */
  toObservable(): Observable<RecordBatch> {
    return observeStream((sink) => this.format('observable').#start(undefined, sink));
  }

  async #startAs(format: string, options: object, path?: string): Promise<StreamingQuery> {
    return this.format(format)
      .options({ ...options })
      .start(path);
  }

  async #start(given: string | undefined, sink: StreamSink | undefined): Promise<StreamingQuery> {
    const { format, name, mode, trigger, late, bad } = this.#choices;
    const [{ checkpointLocation, path, ...policy }, options] = takeOptions(
      'writeStream',
      this.#choices.options,
      QUERY_OPTIONS,
    );
    const output = {
      format,
      options,
      sink,
      path: given === undefined ? path || undefined : checkText('A path', given),
    };
    const request: StreamRequest = {
      ...policy,
      name,
      mode,
      trigger,
      checkpoint: checkpointLocation === '' ? undefined : checkpointLocation,
      sinks: { output, late: late && this.#sideTarget(late), bad: bad && this.#sideTarget(bad) },
    };
    const running = await this.#context.backend.startStream(this.#plan, request, this.#context.settings);
    if (running.table && name !== undefined) this.#context.defineView(name, scan(running.table), true);
    return new StreamingQuery(running, name);
  }

  #sideTarget(side: SideOutput): SinkTarget {
    if (typeof side === 'function') return { format: 'foreachBatch', options: {}, sink: this.#functionSink(side) };
    const { format, path, ...options } = side;
    const lowered = checkText("A side output's format", format).toLowerCase();
    return { format: lowered, path, options, sink: this.#ownSink(lowered, undefined) };
  }

  #functionSink(each: BatchFunction): StreamSink {
    return functionSink((rows, fields, epoch) => each(this.#toFrame(memoryScan(rows, fields)), epoch));
  }

  #ownSink(format: string, name: string | undefined): StreamSink | undefined {
    return format === 'console'
      ? consoleSink(this.#context.zone)
      : format === 'memory'
        ? memorySink(this.#context.tables, name)
        : undefined;
  }

  #with(changes: Partial<Choices>): DataStreamWriter {
    return new DataStreamWriter(this.#context, this.#plan, this.#toFrame, { ...this.#choices, ...changes });
  }
}
