// Decides which columns of a frame become which parts of a record.
import { type Batch, nullVector, type Vector } from '../../../src/compute/batch.js';
import { ByteBuffer, encodeText } from '../../../src/compute/bytes.js';
import { calling } from '../../../src/compute/codegen/kernels.js';
import { datumAt, type Scalar, vectorOf } from '../../../src/compute/datum.js';
import { compileUnary } from '../../../src/compute/evaluate.js';
import { formatDatum, formatterFor } from '../../../src/compute/text/format.js';
import type { Zone } from '../../../src/compute/time/zone.js';
import { quoted, SluiceError, suggest } from '../../../src/errors.js';
import {
  BINARY,
  type DataType,
  type Field,
  isIntegral,
  isNested,
  sameName,
  sqlName,
  STRING,
} from '../../../src/types/data-type.js';
import { MESSAGE_FORMATS, type ValueFormat } from '../options.js';

/** Keys, values and the values of headers are STRING or BINARY. */
export interface RecordColumns {
  readonly length: number;
  readonly key: Vector;
  readonly value: Vector;
  readonly partition: Vector | undefined;
  /** An array of structs of a key and a value. */
  readonly headers: Vector | undefined;
  readonly namedHeaders: readonly { readonly name: Uint8Array; readonly values: Vector }[];
}

/** Positions in the frame. -1 means that there is no such column. */
export interface RecordLayout {
  readonly format: ValueFormat;
  readonly key: number;
  readonly value: number;
  readonly partition: number;
  readonly headers: number;
}

const isBytes = ({ kind }: DataType): boolean => kind === 'string' || kind === 'binary';

function isHeaders(type: DataType): boolean {
  if (type.kind !== 'array' || type.element.kind !== 'struct') return false;
  const { fields } = type.element;
  return fields.length === 2 && fields[0].type.kind === 'string' && isBytes(fields[1].type);
}

export function recordLayout(
  fields: readonly Field[],
  chosen: ValueFormat | undefined,
  keyName: string | undefined,
): RecordLayout {
  const find = (name: string): number => fields.findIndex((field) => sameName(field.name, name));
  const required = (name: string, purpose: string): number => {
    if (find(name) >= 0) return find(name);
    const near = suggest(
      name,
      fields.map((field) => field.name),
    );
    throw new SluiceError('UNRESOLVED_COLUMN', `There is no column ${quoted(name)} for ${purpose}. ${near}`);
  };
  const typed = (index: number, fits: (type: DataType) => boolean, expected: string): number => {
    if (index < 0 || fits(fields[index].type)) return index;
    const { name, type } = fields[index];
    throw new SluiceError(
      'DATATYPE_MISMATCH',
      `The column ${quoted(name)} of raw Kafka messages is ${sqlName(type)}, but must be ${expected}. Cast or rename it.`,
    );
  };
  const format = chosen ?? (find('value') >= 0 && isBytes(fields[find('value')].type) ? 'raw' : 'json');
  const key = keyName === undefined ? -1 : required(keyName, 'the kafka option key');
  if (format !== 'raw') return { format, key, value: -1, partition: -1, headers: -1 };
  return {
    format,
    key: key < 0 ? find('key') : key,
    value: typed(required('value', 'the values of raw Kafka messages'), isBytes, 'STRING or BINARY'),
    partition: typed(find('partition'), isIntegral, 'INT'),
    headers: typed(find('headers'), isHeaders, 'ARRAY<STRUCT<key: STRING, value: BINARY>>'),
  };
}

/** As a cast to STRING would, except that bytes stay as they are. */
function textColumn(type: DataType, zone: Zone): (column: Vector) => Vector {
  if (isBytes(type)) return (column) => column;
  if (isNested(type)) {
    return (column) => {
      const data = Array.from({ length: column.length }, (_, row) => datumAt(column, row));
      return vectorOf(
        STRING,
        data.map((datum) => (datum === null ? null : formatDatum(datum, type, zone))),
      );
    };
  }
  const [format, text] = [formatterFor(type, zone), new ByteBuffer()];
  const toText = (value: Scalar): Scalar => {
    format(value, text.clear());
    return text;
  };
  return compileUnary(type, STRING, calling(toText));
}

export function recordColumns(
  fields: readonly Field[],
  layout: RecordLayout,
  zone: Zone,
): (batch: Batch) => RecordColumns {
  const { format, key, value, partition, headers } = layout;
  const textAt = (index: number): ((batch: Batch) => Vector) => {
    const toText = textColumn(fields[index].type, zone);
    return ({ columns }) => toText(columns[index]);
  };
  const keyOf = key < 0 ? ({ length }: Batch) => nullVector(BINARY, length) : textAt(key);
  const valueOf = format === 'raw' ? textAt(value) : MESSAGE_FORMATS[format].encoder(fields, zone);
  const others = fields.flatMap(({ name }, index) =>
    format !== 'raw' || [key, value, partition, headers].includes(index)
      ? []
      : [{ name: encodeText(name), text: textAt(index) }],
  );
  return (batch) => ({
    length: batch.length,
    key: keyOf(batch),
    value: valueOf(batch),
    partition: partition < 0 ? undefined : batch.columns[partition],
    headers: headers < 0 ? undefined : batch.columns[headers],
    namedHeaders: others.map(({ name, text }) => ({ name, values: text(batch) })),
  });
}
