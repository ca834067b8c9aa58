// The built-in connectors. Those that need a large library load it when they are first used.

import { quoted, SluiceError, suggest } from '../src/errors.js';
import type { Connectors, Sink, Source } from '../src/plan/connector.js';
import type { StreamSink, StreamSource } from '../src/plan/stream-connector.js';
import { csvSink } from './csv/sink.js';
import { csvSource } from './csv/source.js';
import { detectFormat } from './files/detect-format.js';
import { csvFolderSink, jsonFolderSink, parquetFolderSink } from './folder/sink.js';
import { csvFolderSource, parquetFolderSource } from './folder/source.js';
import { jsonMessages } from './json/messages.js';
import { jsonSink } from './json/sink.js';
import { stdoutSink } from './json/stdout.js';
import { memorySource } from './memory/source.js';
import { parquetSink } from './parquet/sink.js';
import { parquetSource } from './parquet/source.js';
import { partitioned } from './partitions/source.js';
import { rangeSource } from './range/source.js';
import { rateSource } from './rate/source.js';
import { replaySource } from './replay/source.js';
import { rowsSource } from './rows/source.js';
import { spooledSource } from './spooled/source.js';
import { stateSource } from './state/source.js';
import { syntheticTaxiSource } from './synthetic-taxi/source.js';

const SOURCES = new Map<string, () => Source | Promise<Source>>([
  ['arrow', async () => partitioned((await import('./arrow/source.js')).arrowSource)],
  ['csv', () => partitioned(csvSource)],
  ['json', async () => partitioned((await import('./json/source.js')).jsonSource)],
  ['parquet', () => partitioned(parquetSource)],
  ['synthetic-taxi', () => syntheticTaxiSource],
  ['memory', () => memorySource],
  ['range', () => rangeSource],
  ['spooled', () => spooledSource],
  ['state', () => stateSource],
]);

const SINKS = new Map<string, () => Sink | Promise<Sink>>([
  ['arrow', async () => (await import('./arrow/sink.js')).arrowSink],
  ['csv', () => csvSink],
  ['json', () => jsonSink],
  ['parquet', () => parquetSink],
]);

const STREAM_SOURCES = new Map<string, () => StreamSource | Promise<StreamSource>>([
  ['kafka', async () => (await import('./kafka/source.js')).kafkaSource],
  ['rate', () => rateSource],
  ['replay', () => replaySource],
  ['rows', () => rowsSource],
  ['csv', () => csvFolderSource],
  ['json', async () => (await import('./json/watched.js')).jsonFolderSource],
  ['parquet', () => parquetFolderSource],
]);

const STREAM_SINKS = new Map<string, () => StreamSink | Promise<StreamSink>>([
  ['csv', () => csvFolderSink],
  ['json', () => jsonFolderSink],
  ['kafka', async () => (await import('./kafka/sink.js')).kafkaSink],
  ['parquet', () => parquetFolderSink],
  ['stdout', () => stdoutSink],
]);

async function load<T>(loaders: ReadonlyMap<string, () => T | Promise<T>>, format: string, verb: string): Promise<T> {
  const loader = loaders.get(format);
  if (loader) return loader();
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `Cannot ${verb} the format ${quoted(format)}. ${suggest(format, [...loaders.keys()])}`,
  );
}

export const connectors: Connectors = {
  source: (format) => load(SOURCES, format, 'read'),
  sink: (format) => load(SINKS, format, 'write'),
  streamSource: (format) => load(STREAM_SOURCES, format, 'stream from'),
  streamSink: (format) => load(STREAM_SINKS, format, 'stream to'),
  detectFormat,
  jsonEncoder: (fields, zone) => jsonMessages.encoder(fields, zone),
};
