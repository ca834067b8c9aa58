// Parquet's metadata structures, from the Thrift definitions in `parquetjs-lite`.
import definitions from 'parquetjs-lite/gen-nodejs/parquet_types.js';
import { CompactReader, CompactWriter } from './compact-protocol.js';

export const MAGIC = 'PAR1';

// The numbers are those of parquet.thrift.
export const Physical = {
  BOOLEAN: 0,
  INT32: 1,
  INT64: 2,
  INT96: 3,
  FLOAT: 4,
  DOUBLE: 5,
  BYTE_ARRAY: 6,
  FIXED: 7,
} as const;
export const Repetition = { REQUIRED: 0, OPTIONAL: 1, REPEATED: 2 } as const;
export const PageType = { DATA: 0, DICTIONARY: 2, DATA_V2: 3 } as const;
export const Encoding = {
  PLAIN: 0,
  PLAIN_DICTIONARY: 2,
  RLE: 3,
  BIT_PACKED: 4,
  DELTA_BINARY_PACKED: 5,
  DELTA_LENGTH_BYTE_ARRAY: 6,
  DELTA_BYTE_ARRAY: 7,
  RLE_DICTIONARY: 8,
  BYTE_STREAM_SPLIT: 9,
} as const;
/** By number. */
export const CODECS = ['none', 'snappy', 'gzip', 'lzo', 'brotli', 'lz4_hadoop', 'zstd', 'lz4_raw'] as const;
/** The older type annotations, by number. */
export const CONVERTED_TYPES = [
  ...['UTF8', 'MAP', 'MAP_KEY_VALUE', 'LIST', 'ENUM', 'DECIMAL', 'DATE', 'TIME_MILLIS', 'TIME_MICROS'],
  ...['TIMESTAMP_MILLIS', 'TIMESTAMP_MICROS', 'UINT_8', 'UINT_16', 'UINT_32', 'UINT_64'],
  ...['INT_8', 'INT_16', 'INT_32', 'INT_64', 'JSON', 'BSON', 'INTERVAL'],
] as const;

type Absent = null | undefined;

/** The definitions predate nanoseconds, which therefore show as neither unit. */
export interface TimeUnit {
  MILLIS?: object | Absent;
  MICROS?: object | Absent;
}

export interface KeyValue<Text> {
  key: Text;
  value?: Text | Absent;
}

export interface LogicalType {
  STRING?: object | Absent;
  MAP?: object | Absent;
  LIST?: object | Absent;
  ENUM?: object | Absent;
  DECIMAL?: { scale: number; precision: number } | Absent;
  DATE?: object | Absent;
  TIME?: { unit: TimeUnit } | Absent;
  TIMESTAMP?: { isAdjustedToUTC: boolean; unit: TimeUnit } | Absent;
  INTEGER?: { bitWidth: number; isSigned: boolean } | Absent;
  UNKNOWN?: object | Absent;
  JSON?: object | Absent;
}

export interface SchemaElement {
  name: Uint8Array;
  type?: number | Absent;
  type_length?: number | Absent;
  repetition_type?: number | Absent;
  num_children?: number | Absent;
  converted_type?: number | Absent;
  scale?: number | Absent;
  precision?: number | Absent;
  logicalType?: LogicalType | Absent;
}

export interface Statistics {
  null_count?: number | Absent;
  min_value?: Uint8Array | Absent;
  max_value?: Uint8Array | Absent;
  /** The older bounds, which were ordered as signed numbers whatever the type. */
  min?: Uint8Array | Absent;
  max?: Uint8Array | Absent;
}

export interface ColumnMetaData {
  type: number;
  encodings: number[];
  path_in_schema: string[];
  codec: number;
  num_values: number;
  total_uncompressed_size: number;
  total_compressed_size: number;
  data_page_offset: number;
  dictionary_page_offset?: number | Absent;
  statistics?: Statistics | Absent;
}

export interface RowGroup {
  columns: { file_offset: number; meta_data: ColumnMetaData }[];
  total_byte_size: number;
  num_rows: number;
}

export interface FileMetaData {
  version: number;
  schema: SchemaElement[];
  num_rows: number;
  row_groups: RowGroup[];
  key_value_metadata?: KeyValue<string>[] | Absent;
  created_by?: string | Absent;
  column_orders?: { TYPE_ORDER: object }[] | Absent;
}

export interface PageHeader {
  type: number;
  uncompressed_page_size: number;
  compressed_page_size: number;
  crc?: number | Absent;
  data_page_header?:
    | { num_values: number; encoding: number; definition_level_encoding: number; repetition_level_encoding: number }
    | Absent;
  dictionary_page_header?: { num_values: number; encoding: number } | Absent;
  data_page_header_v2?:
    | {
        num_values: number;
        encoding: number;
        definition_levels_byte_length: number;
        repetition_levels_byte_length: number;
        is_compressed: boolean;
      }
    | Absent;
}

interface Structures {
  FileMetaData: FileMetaData;
  SchemaElement: SchemaElement;
  ColumnChunk: RowGroup['columns'][number];
  PageHeader: PageHeader;
  KeyValue: KeyValue<Uint8Array>;
}

interface Structure {
  read(input: CompactReader): void;
  write(output: CompactWriter): void;
}

const classes = definitions as Record<string, new () => Structure>;

/** The structure at the reader's position. */
export function decode<Name extends keyof Structures>(name: Name, reader: CompactReader): Structures[Name] {
  const structure = new classes[name]();
  structure.read(reader);
  return structure as unknown as Structures[Name];
}

/** The class of each field that holds structures. */
const CLASS_OF_FIELD: Readonly<Record<string, string | undefined>> = {
  schema: 'SchemaElement',
  logicalType: 'LogicalType',
  STRING: 'StringType',
  LIST: 'ListType',
  MAP: 'MapType',
  DECIMAL: 'DecimalType',
  DATE: 'DateType',
  TIMESTAMP: 'TimestampType',
  unit: 'TimeUnit',
  MICROS: 'MicroSeconds',
  UNKNOWN: 'NullType',
  key_value_metadata: 'KeyValue',
  row_groups: 'RowGroup',
  columns: 'ColumnChunk',
  meta_data: 'ColumnMetaData',
  statistics: 'Statistics',
  column_orders: 'ColumnOrder',
  TYPE_ORDER: 'TypeDefinedOrder',
  data_page_header: 'DataPageHeader',
  dictionary_page_header: 'DictionaryPageHeader',
};

export function encode<Name extends keyof Structures>(name: Name, structure: Structures[Name]): Uint8Array {
  const instantiate = (className: string | undefined, value: unknown): unknown => {
    if (className === undefined || value === undefined) return value;
    if (Array.isArray(value)) return value.map((item) => instantiate(className, item));
    const instance = new classes[className]() as Structure & Record<string, unknown>;
    for (const [key, field] of Object.entries(value as object)) instance[key] = instantiate(CLASS_OF_FIELD[key], field);
    return instance;
  };
  const writer = new CompactWriter();
  (instantiate(name, structure) as Structure).write(writer);
  return writer.out.view();
}
