// The built-in connectors. Each is loaded when it is first used, on each thread that uses it.
import { quoted, SluiceError, suggest } from '../src/errors.js';
import type { Connectors, Sink, Source } from '../src/plan/connector.js';

const SOURCES = new Map<string, () => Promise<Source>>([
  ['csv', async () => (await import('./csv/source.js')).csvSource],
  ['parquet', async () => (await import('./parquet/source.js')).parquetSource],
  ['synthetic-taxi', async () => (await import('./synthetic-taxi/source.js')).syntheticTaxiSource],
  ['memory', async () => (await import('./memory/source.js')).memorySource],
]);

const SINKS = new Map<string, () => Promise<Sink>>([
  ['csv', async () => (await import('./csv/sink.js')).csvSink],
  ['parquet', async () => (await import('./parquet/sink.js')).parquetSink],
]);

async function load<T>(loaders: ReadonlyMap<string, () => Promise<T>>, format: string, verb: string): Promise<T> {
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
  detectFormat: async (paths) => (await import('./files/detect-format.js')).detectFormat(paths),
};
