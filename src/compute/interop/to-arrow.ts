// Wraps batches in the classes of `apache-arrow`, without copying. Loaded only when a user asks for them.
import * as arrow from 'apache-arrow';
import { type DataType, type Field, isMonths, type SimpleKind } from '../../types/data-type.js';
import { type Batch, layoutOf, type Vector } from '../batch.js';

const SIMPLE_TYPES: Readonly<Record<SimpleKind, () => arrow.DataType>> = {
  void: () => new arrow.Null(),
  boolean: () => new arrow.Bool(),
  tinyint: () => new arrow.Int8(),
  smallint: () => new arrow.Int16(),
  int: () => new arrow.Int32(),
  bigint: () => new arrow.Int64(),
  float: () => new arrow.Float32(),
  double: () => new arrow.Float64(),
  string: () => new arrow.Utf8(),
  binary: () => new arrow.Binary(),
  date: () => new arrow.DateDay(),
  timestamp: () => new arrow.TimestampMicrosecond('UTC'),
  timestamp_ntz: () => new arrow.TimestampMicrosecond(),
};

function arrowType(type: DataType): arrow.DataType {
  if (type.kind === 'struct') return new arrow.Struct(toArrowSchema(type.fields).fields);
  if (type.kind === 'array') return new arrow.List(new arrow.Field('element', arrowType(type.element), true));
  if (type.kind === 'map') {
    const entry = [
      new arrow.Field('key', arrowType(type.key), false),
      new arrow.Field('value', arrowType(type.value), true),
    ];
    return new arrow.Map_(
      new arrow.Field('entries', new arrow.Struct<Record<'key' | 'value', arrow.DataType>>(entry), false),
    );
  }
  if (type.kind === 'interval') return isMonths(type) ? new arrow.IntervalYearMonth() : new arrow.DurationMicrosecond();
  return type.kind === 'decimal' ? new arrow.Decimal(type.scale, type.precision, 128) : SIMPLE_TYPES[type.kind]();
}

export function toArrowSchema(fields: readonly Field[]): arrow.Schema {
  return new arrow.Schema(fields.map(({ name, type, nullable }) => new arrow.Field(name, arrowType(type), nullable)));
}

function toData({ type, length, validity, values, offsets, children }: Vector, target: arrow.DataType): arrow.Data {
  if (type.kind === 'void') return arrow.makeData({ type: new arrow.Null(), length });
  const layout = layoutOf(type);
  const data =
    layout === 'int64'
      ? new BigInt64Array(values.buffer, values.byteOffset, length)
      : layout === 'int128'
        ? new Uint32Array(values.buffer, values.byteOffset, 4 * length)
        : values;
  const parts = children?.map((child, index) => toData(child, target.children[index].type as arrow.DataType));
  // A null count of -1 has Arrow count them when it needs to.
  return new arrow.Data(
    target,
    0,
    length,
    validity ? -1 : 0,
    [offsets ?? undefined, data, validity ?? undefined],
    parts,
  );
}

export function toArrowVector(column: Vector): arrow.Vector {
  return new arrow.Vector([toData(column, arrowType(column.type))]);
}

export function toRecordBatch({ length, columns }: Batch, schema: arrow.Schema): arrow.RecordBatch {
  const children = columns.map((column, index) => toData(column, schema.fields[index].type as arrow.DataType));
  return new arrow.RecordBatch(
    schema,
    arrow.makeData({ type: new arrow.Struct(schema.fields), length, nullCount: 0, children }),
  );
}

export function toTable(batches: readonly Batch[], fields: readonly Field[]): arrow.Table {
  const schema = toArrowSchema(fields);
  return new arrow.Table(
    schema,
    batches.map((batch) => toRecordBatch(batch, schema)),
  );
}
