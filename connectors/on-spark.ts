// The formats of a session on a cluster. One that Sluice does not know goes to Spark with its options as they are.
import type { Options, ReadRequest } from '../src/plan/connector.js';
import type { ClusterView, SparkConnectors, SparkFormat, SparkRead } from '../src/plan/spark-connector.js';
import { csvOnSpark } from './csv/on-spark.js';
import { detectFormat } from './files/on-spark/detect-format.js';
import { filesIn, locate } from './files/on-spark/listing.js';
import { spelt } from './files/on-spark/options.js';
import { checkOverwrite } from './files/on-spark/write-guards.js';
import { jsonOnSpark } from './json/on-spark.js';
import { readTopics } from './kafka/on-spark/read.js';
import { writeTopic } from './kafka/on-spark/write.js';
import { parquetOnSpark } from './parquet/on-spark.js';
import { rateOf, RATE_FIELDS } from './rate/source.js';
import { readText } from './text/on-spark.js';

/** Their rows are made or kept in this process. */
const LOCAL_ONLY = [
  'arrow',
  'custom',
  'memory',
  'range',
  'replay',
  'rows',
  'spooled',
  'state',
  'stdout',
  'synthetic-taxi',
];

const FORMATS = new Map<string, SparkFormat>([
  ...LOCAL_ONLY.map((name): [string, SparkFormat] => [name, {}]),
  ['csv', csvOnSpark],
  ['json', jsonOnSpark],
  ['parquet', parquetOnSpark],
  ['kafka', { readStream: readTopics, writeStream: writeTopic }],
  [
    'rate',
    {
      readStream: (request) => ({
        format: 'rate',
        paths: [],
        options: spelt({ rowsPerSecond: rateOf(request) }),
        output: RATE_FIELDS,
      }),
    },
  ],
]);

const asGiven = (options: Options): Record<string, string> => spelt(options as Record<string, string>);

async function readAsGiven(request: ReadRequest, cluster: ClusterView, streaming: boolean): Promise<SparkRead> {
  const source = { ...request, paths: request.paths.map(locate), options: asGiven(request.options) };
  return { ...source, output: await cluster.schemaOf(source, streaming) };
}

const SPARKS_OWN: SparkFormat = {
  read: (request, cluster) => readAsGiven(request, cluster, false),
  readStream: (request, cluster) => readAsGiven(request, cluster, true),
  async write({ format, path: given, mode, options, partitionBy }, _, cluster, filesRead) {
    const path = given === '' ? undefined : locate(given);
    if (mode === 'overwrite' && path !== undefined) await checkOverwrite(path, filesRead, cluster);
    return { format, path, options: asGiven(options), partitionBy };
  },
  writeStream: ({ format, path, options: { partitionBy = [], ...options } }) => ({
    format,
    path: path && locate(path),
    options: asGiven(options),
    partitionBy: [partitionBy].flat() as string[],
  }),
};

export const sparkConnectors: SparkConnectors = {
  format: (name) => (name === 'text' ? { ...SPARKS_OWN, read: readText } : (FORMATS.get(name) ?? SPARKS_OWN)),
  locate,
  filesIn,
  detectFormat,
};
