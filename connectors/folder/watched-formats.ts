// What a watched folder needs of a format, beyond its batch source: to fit each new file to a schema that is fixed.
import { errorAt, quoted } from '../../src/errors.js';
import { type Option, parseOptions } from '../../src/options.js';
import type { Options, ScanRequest, Source } from '../../src/plan/connector.js';
import type { Settings } from '../../src/settings.js';
import { type Field, sameName } from '../../src/types/data-type.js';
import { fitted } from '../columnar/merge-schemas.js';
import type { FileHead } from '../csv/header.js';
import { readHead } from '../csv/read-head.js';
import { READ_OPTIONS as CSV_OPTIONS, readOptions } from '../csv/read-options.js';
import { withSampledSpellings } from '../csv/sample-spellings.js';
import { csvSource, dataFields, noticeSpellings, readingOf } from '../csv/source.js';
import type { Part as CsvPart } from '../csv/split.js';
import type { FileInfo } from '../files/input-file.js';
import { noticeDetected } from '../files/notice.js';
import { textSize } from '../files/text-file.js';
import { isBlank, type ParquetFile, readFooter } from '../parquet/footer.js';
import { type FileShare, parquetSource, READ_OPTIONS as PARQUET_OPTIONS } from '../parquet/source.js';

export interface StreamSchema {
  readonly fields: readonly Field[];
  /** A given schema may leave out some of the files' columns. One that was taken from files may not. */
  readonly given: boolean;
}

/** A head is what has to be read of a file before it can be split. */
export interface FileFitter<Head, Part> {
  /** Throws if the file does not fit the schema. `undefined` for one with no rows. */
  head(file: FileInfo): Head | undefined | Promise<Head | undefined>;
  /** It may be an estimate. */
  rows(head: Head): number;
  split(heads: readonly Head[], scan: ScanRequest, count: number, settings: Settings): Part[];
}

export interface WatchedFormat<Head, Part> {
  readonly name: string;
  readonly options: Readonly<Record<string, Option<unknown>>>;
  readonly source: Pick<Source<unknown, Part>, 'open' | 'read'>;
  fitter(options: Options, schema: StreamSchema): FileFitter<Head, Part>;
  pathsIn(part: Part): string[];
}

/** Typical for CSV, with the separator. */
const BYTES_PER_FIELD = 6;

export const watchedCsv: WatchedFormat<FileHead, CsvPart> = {
  name: 'csv',
  options: CSV_OPTIONS,
  source: csvSource,

  fitter(given, schema) {
    const options = readOptions(given);
    const fields = dataFields(schema.fields, options);
    const names = fields.map(({ name }, index) => (options.header ? name : `_c${index}`));
    const reading = readingOf(schema.fields, names, options, true);
    return {
      async head(file) {
        const head = await readHead(file, 0, options, fields);
        if (!head) return undefined;
        if (options.header) checkNames(file, head.names, { ...schema, fields });
        else if (head.names.length !== names.length)
          throw conflict(file, `the file has ${head.names.length} columns, but the schema has ${names.length}.`);
        const spelt = withSampledSpellings([head], fields, names, options);
        noticeDetected(spelt);
        noticeSpellings(spelt);
        return spelt[0];
      },
      rows: (head) => textSize(head) / (BYTES_PER_FIELD * head.names.length),
      split: (files, scan, count, settings) => csvSource.split({ ...reading, files }, scan, count, settings),
    };
  },

  pathsIn: ({ ranges }) => ranges.map(({ file }) => file.path),
};

export const watchedParquet: WatchedFormat<ParquetFile, readonly FileShare[]> = {
  name: 'parquet',
  options: PARQUET_OPTIONS,
  source: parquetSource,

  fitter(given, schema) {
    const { nanoseconds } = parseOptions('parquet', given, PARQUET_OPTIONS);
    return {
      head(file) {
        const head = readFooter(file, nanoseconds);
        checkNames(
          file,
          head.columns.map(({ name }) => name),
          schema,
        );
        return fitted(head, schema.fields, schema.given, isBlank);
      },
      rows: ({ groups }) => groups.reduce((total, { rows }) => total + rows, 0),
      split: (files, scan, count, settings) => parquetSource.split(files, scan, count, settings),
    };
  },

  pathsIn: (shares) => shares.map(({ file }) => file.path),
};

function conflict({ path: file }: FileInfo, problem: string): Error {
  return errorAt(
    'SCHEMA_CONFLICT',
    { file },
    `${problem} Correct or remove the file, or start the query with a schema that fits it.`,
  );
}

/** A column that a file lacks is null there, unless the file has another that may be the same one renamed. */
function checkNames(file: FileInfo, names: readonly string[], { fields, given }: StreamSchema): void {
  const extra = names.find((name) => !fields.some((field) => sameName(field.name, name)));
  const lacking = fields.filter((field) => !names.some((name) => sameName(field.name, name)));
  if (extra !== undefined && lacking.length > 0)
    throw conflict(
      file,
      `the file has no column ${quoted(lacking[0].name)}, but has ${quoted(extra)}, which the schema lacks.`,
    );
  if (extra !== undefined && !given)
    throw conflict(file, `the column ${quoted(extra)} was not in the files that the stream's schema was taken from.`);
  const required = lacking.find(({ nullable }) => !nullable);
  if (required) throw conflict(file, `there is no column ${quoted(required.name)}, which is NOT NULL.`);
}
