// The options of the built-in formats, for editors and the compiler. Each format checks them again when it runs.

interface CsvOptions {
  /** Whether the first row holds the column names. The default is false. */
  header?: boolean;
  /** The character between fields. The default is a comma. */
  sep?: string;
  delimiter?: string;
  quote?: string;
  /** What comes before a quote inside quotes. The default is another quote, as in RFC 4180. */
  escape?: string;
  /** Text that stands for null, beside the empty field. */
  nullValue?: string;
  encoding?: string;
}

interface ReadOptions {
  /** How many parts to read the input in, as far as it can be split. The default is one for each thread. */
  numPartitions?: number;
  /** Where partition folders such as `year=2020` start, if that is above the paths that are read. */
  basePath?: string;
  /** Reads the files in partition folders without making columns of the folders' names. */
  recursiveFileLookup?: boolean;
}

export interface CsvReadOptions extends CsvOptions, ReadOptions {
  /** Reads all the data once to find the types. Without it or a schema, every column is a string. */
  inferSchema?: boolean;
  /** Has no effect: quoted fields may always hold line breaks. */
  multiLine?: boolean;
  mode?: 'FAILFAST';
}

export interface CsvWriteOptions extends CsvOptions {
  compression?: 'none' | 'uncompressed' | 'gzip';
}

export interface JsonWriteOptions {
  compression?: 'none' | 'uncompressed' | 'gzip';
}

export interface ParquetReadOptions extends ReadOptions {
  /** Has no effect: the schemas of all files are always merged. */
  mergeSchema?: boolean;
  /** What becomes of a timestamp that is finer than a microsecond. By default the query fails. */
  nanoseconds?: 'fail' | 'truncate' | 'bigint';
}

export interface ParquetWriteOptions {
  /** The default is Snappy. */
  compression?: 'none' | 'uncompressed' | 'snappy' | 'gzip' | 'zstd' | 'lz4_raw' | 'brotli';
}

export type OptionValue = string | number | boolean;
