// The options of the built-in formats, for editors and the compiler. Each format checks them again when it runs.

interface CsvOptions {
  /** Whether the first row holds the column names. The default is false. */
  header?: boolean;
  /** The character between fields. The default is a comma, or in reading whichever is detected. */
  sep?: string;
  delimiter?: string;
  quote?: string;
  /** What comes before a quote inside quotes. The default is another quote, as in RFC 4180. */
  escape?: string;
  /** Text that stands for null, beside the empty field. */
  nullValue?: string;
  /** Reading takes any that browsers know, and detects it by default. Writing takes UTF-8. */
  encoding?: string;
  /** One of Spark's datetime patterns, such as `d/M/yyyy`. */
  dateFormat?: string;
  timestampFormat?: string;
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
  /** The share of each file, from its start, that inference reads. The default is 1. */
  samplingRatio?: number;
  /** What becomes of a bad row: an error, which is the default, nulls, or nothing. */
  mode?: 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED';
  /** A column in which PERMISSIVE keeps the text of bad rows. */
  columnNameOfCorruptRecord?: string;
  /** The number of lines above the table. By default a title is detected. */
  skipRows?: number;
  /** Skips rows of only separators, which are otherwise rows of nulls. */
  skipEmptyRows?: boolean;
  /** The other of the two is then a thousands mark. By default it is detected. */
  decimalMark?: '.' | ',';
  ignoreLeadingWhiteSpace?: boolean;
  ignoreTrailingWhiteSpace?: boolean;
  maxColumns?: number;
  maxCompressionRatio?: number;
}

export interface CsvWriteOptions extends CsvOptions {
  compression?: 'none' | 'uncompressed' | 'gzip' | 'zstd';
  /** Puts an apostrophe before text that a spreadsheet would run as a formula. */
  escapeFormulas?: boolean;
}

export interface JsonReadOptions extends ReadOptions {
  /** Whether a row may span lines, or share one. The default is to detect it. */
  multiLine?: boolean;
  /** The share of each file, from its start, that types are inferred from. The default is 1: all of it. */
  samplingRatio?: number;
  /** Infers DECIMAL instead of DOUBLE. */
  prefersDecimal?: boolean;
  /** Infers STRING for every number and boolean. */
  primitivesAsString?: boolean;
  /** What a bad row does: fail the query, which is the default, stay with nulls, or go. */
  mode?: 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED';
  /** With PERMISSIVE, a column that keeps the text of bad rows. */
  columnNameOfCorruptRecord?: string;
  /** The default is to detect it. */
  encoding?: string;
  /** How many times its size a compressed file may expand to. The default is 1000. */
  maxCompressionRatio?: number;
}

export interface JsonWriteOptions {
  compression?: 'none' | 'uncompressed' | 'gzip' | 'zstd';
  /** JSON Lines, which is the default, or one array in each file. */
  layout?: 'lines' | 'array';
}

export interface ArrowReadOptions extends ReadOptions {
  /** What becomes of a timestamp that is finer than a microsecond. By default the query fails. */
  nanoseconds?: 'fail' | 'truncate' | 'bigint';
}

export interface ArrowWriteOptions {
  /** Which of Arrow's two IPC formats to write. The default is the file. */
  layout?: 'file' | 'stream';
}

export interface ParquetReadOptions extends ArrowReadOptions {
  /** Has no effect: the schemas of all files are always merged. */
  mergeSchema?: boolean;
}

export interface ParquetWriteOptions {
  /** The default is Snappy. */
  compression?: 'none' | 'uncompressed' | 'snappy' | 'gzip' | 'zstd' | 'lz4_raw' | 'brotli';
  /** Whether values that repeat are stored as codes into a dictionary. The default is true. */
  dictionary?: boolean;
}

export type OptionValue = string | number | boolean;

export type TextReadOptions = Pick<JsonReadOptions, 'encoding' | 'maxCompressionRatio' | 'numPartitions'>;
