import { parseOptions } from '../../src/options.js';
import type { SparkFormat } from '../../src/plan/spark-connector.js';
import { refuseOptions } from '../files/on-spark/options.js';
import { type ReadDialectOf, readFiles } from '../files/on-spark/read.js';
import { READ_OPTIONS, textFields } from './source.js';

const reading: ReadDialectOf = (given) => {
  const { encoding } = parseOptions('text', given, READ_OPTIONS);
  refuseOptions('text', { encoding: encoding !== READ_OPTIONS.encoding.fallback });
  return { options: {}, columns: (schema) => Promise.resolve({ output: textFields(schema) }) };
};

export const readText: Required<SparkFormat>['read'] = (request, cluster) => readFiles(request, reading, cluster);
