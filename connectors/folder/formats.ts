import type { Options } from '../../src/plan/connector.js';
import type { Field } from '../../src/types/data-type.js';
import { csvFormat } from '../csv/sink.js';
import type { FileFormat } from '../files/file-sink.js';
import { jsonFormat } from '../json/sink.js';
import { parquetFormat } from '../parquet/sink.js';

export type FormatName = 'csv' | 'json' | 'parquet';

export const FILE_FORMATS: Readonly<Record<FormatName, FileFormat<unknown>>> = {
  csv: csvFormat,
  json: jsonFormat,
  parquet: parquetFormat,
};

/** How rows become a file. It is stored with held rows, since the run that publishes them may write something else. */
export interface Recipe {
  readonly format: FormatName;
  /** As the user spelt them. */
  readonly options: Options;
  readonly fields: readonly Field[];
  readonly timeZone: string;
  /** Absent if there are no partition folders. */
  readonly partitionBy?: readonly string[];
}
