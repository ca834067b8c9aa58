// The built-in connectors. The rarer ones load when they are first used, since every thread pays for the others.

import { quoted, SluiceError, suggest } from '../src/errors.js';
import type { Connectors, Sink, Source } from '../src/plan/connector.js';
import type { StreamSink, StreamSource } from '../src/plan/stream-connector.js';
import { csvSink } from './csv/sink.js';
import { csvSource } from './csv/source.js';
import { detectFormat } from './files/detect-format.js';
import { jsonMessages } from './json/messages.js';
import { jsonSink } from './json/sink.js';
import { memorySource } from './memory/source.js';
import { parquetSink } from './parquet/sink.js';
import { parquetSource } from './parquet/source.js';
import { partitioned } from './partitions/source.js';
import { rangeSource } from './range/source.js';
import { spooledSource } from './spooled/source.js';

const SOURCES = new Map<string, () => Source | Promise<Source>>([
  ['arrow', async () => partitioned((await import('./arrow/source.js')).arrowSource)],
  ['csv', () => partitioned(csvSource)],
  ['json', async () => partitioned((await import('./json/source.js')).jsonSource)],
  ['parquet', () => partitioned(parquetSource)],
  ['synthetic-taxi', async () => (await import('./synthetic-taxi/source.js')).syntheticTaxiSource],
  ['custom', async () => (await import('./custom/source.js')).customSource],
  ['text', async () => partitioned((await import('./text/source.js')).textSource)],
  ['memory', () => memorySource],
  ['range', () => rangeSource],
  ['spooled', () => spooledSource],
  ['state', async () => (await import('./state/source.js')).stateSource],
]);

const SINKS = new Map<string, () => Sink | Promise<Sink>>([
  ['arrow', async () => (await import('./arrow/sink.js')).arrowSink],
  ['csv', () => csvSink],
  ['json', () => jsonSink],
  ['parquet', () => parquetSink],
]);

const STREAM_SOURCES = new Map<string, () => StreamSource | Promise<StreamSource>>([
  ['kafka', async () => (await import('./kafka/source.js')).kafkaSource],
  ['custom', async () => (await import('./custom/source.js')).customStreamSource],
  ['rate', async () => (await import('./rate/source.js')).rateSource],
  ['replay', async () => (await import('./replay/source.js')).replaySource],
  ['rows', async () => (await import('./rows/source.js')).rowsSource],
  ['csv', async () => (await import('./folder/source.js')).csvFolderSource],
  ['json', async () => (await import('./json/watched.js')).jsonFolderSource],
  ['parquet', async () => (await import('./folder/source.js')).parquetFolderSource],
]);

const STREAM_SINKS = new Map<string, () => StreamSink | Promise<StreamSink>>([
  ['csv', async () => (await import('./folder/sink.js')).csvFolderSink],
  ['json', async () => (await import('./folder/sink.js')).jsonFolderSink],
  ['kafka', async () => (await import('./kafka/sink.js')).kafkaSink],
  ['parquet', async () => (await import('./folder/sink.js')).parquetFolderSink],
  ['stdout', async () => (await import('./json/stdout.js')).stdoutSink],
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
