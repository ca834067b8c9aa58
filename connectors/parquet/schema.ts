// From a file's schema to our types, as Spark maps them.
import { decodeText } from '../../src/compute/bytes.js';
import { errorAt } from '../../src/errors.js';
import type { DataType, Field } from '../../src/types/data-type.js';
import * as types from '../../src/types/data-type.js';
import { CONVERTED_TYPES, Repetition, type SchemaElement } from './thrift.js';

/** How a column's values are stored. */
export interface Leaf {
  readonly type: DataType;
  readonly physical: number;
  /** The length of a FIXED value. */
  readonly width: number;
  /** The definition level of a value: how many of it and the structs around it may be null. */
  readonly level: number;
  /** What must be done to the stored value, beyond widening or narrowing it. */
  readonly adjust?: 'unsigned' | 'millis' | 'nanos' | 'half';
}

export interface FileColumn extends Field {
  /** The index of its first chunk in a row group. */
  readonly chunk: number;
  /** Absent for a nested column. */
  readonly leaf?: Leaf;
  /** For a struct: its fields, and the least definition level at which it is not null. */
  readonly struct?: { readonly level: number; readonly fields: readonly FileColumn[] };
}

interface Node {
  readonly element: SchemaElement;
  readonly children: readonly Node[];
}

export function fileColumns(elements: readonly SchemaElement[], file: string): FileColumn[] {
  let next = 0;
  const readNode = (): Node => {
    const element = elements[next++];
    const children: Node[] = [];
    while (children.length < (element.num_children ?? 0)) children.push(readNode());
    return { element, children };
  };
  const leafCount = ({ children }: Node): number =>
    Math.max(
      1,
      children.reduce((sum, child) => sum + leafCount(child), 0),
    );
  const columnsOf = ({ children }: Node, firstChunk: number, outerLevel: number): FileColumn[] => {
    let chunks = firstChunk;
    return children.map((node) => {
      const column = { name: nameOf(node.element), type: typeOf(node, file), nullable: true, chunk: chunks };
      const level = outerLevel + (node.element.repetition_type === Repetition.REQUIRED ? 0 : 1);
      chunks += leafCount(node);
      if (column.type.kind === 'struct')
        return { ...column, struct: { level, fields: columnsOf(node, column.chunk, level) } };
      return types.isNested(column.type) ? column : { ...column, leaf: { ...leafOf(node.element, file), level } };
    });
  };
  return columnsOf(readNode(), 0, 0);
}

/** Whether a type is, or has anywhere inside it, an array or a map. */
export function hasRepetition(type: DataType): boolean {
  return type.kind === 'struct' ? type.fields.some((field) => hasRepetition(field.type)) : types.isNested(type);
}

function nameOf({ name }: SchemaElement): string {
  return decodeText(name);
}

function annotationOf({ converted_type: number }: SchemaElement): string {
  return CONVERTED_TYPES[number ?? -1] ?? '';
}

function typeOf(node: Node, file: string): DataType {
  const element = elementType(node, file);
  return node.element.repetition_type === Repetition.REPEATED ? { kind: 'array', element } : element;
}

function elementType({ element, children }: Node, file: string): DataType {
  if (children.length === 0) return leafOf(element, file).type;
  const [repeated] = children;
  const inner = repeated.children.map((child) => typeOf(child, file));
  if (annotationOf(element) === 'LIST' || element.logicalType?.LIST) {
    const wrapsElement = inner.length === 1 && !/^array$|_tuple$/.test(nameOf(repeated.element));
    return wrapsElement ? { kind: 'array', element: inner[0] } : typeOf(repeated, file);
  }
  if ((annotationOf(element).startsWith('MAP') || element.logicalType?.MAP) && inner.length === 2) {
    return { kind: 'map', key: inner[0], value: inner[1] };
  }
  return {
    kind: 'struct',
    fields: children.map((child) => ({ name: nameOf(child.element), type: typeOf(child, file), nullable: true })),
  };
}

const SIGNED: Readonly<Record<string, DataType>> = {
  8: types.TINYINT,
  16: types.SMALLINT,
  32: types.INT,
  64: types.BIGINT,
};
const UNSIGNED: Readonly<Record<string, DataType>> = {
  8: types.SMALLINT,
  16: types.INT,
  32: types.BIGINT,
  64: types.decimal(20, 0),
};
const UNANNOTATED: readonly DataType[] = [
  ...[types.BOOLEAN, types.INT, types.BIGINT, types.TIMESTAMP],
  ...[types.FLOAT, types.DOUBLE, types.BINARY, types.BINARY],
];

function leafOf(element: SchemaElement, file: string): Omit<Leaf, 'level'> {
  const meaning = meaningOf(element);
  if (!meaning) {
    const problem = 'its type is a time of day, an interval, a decimal of more than 38 digits, or unknown.';
    throw errorAt('UNSUPPORTED_FEATURE', { file, column: nameOf(element) }, `${problem} Write the file without it.`);
  }
  return { ...meaning, physical: element.type ?? -1, width: element.type_length ?? 0 };
}

function meaningOf(element: SchemaElement): Pick<Leaf, 'type' | 'adjust'> | undefined {
  const logical = element.logicalType ?? {};
  const annotation = annotationOf(element);
  if (logical.UNKNOWN) return { type: types.VOID };
  // The definitions predate FLOAT16, the only annotation of two-byte values that they do not know.
  const unheardOf = element.logicalType && !Object.values(logical).some(Boolean);
  if (unheardOf && element.type_length === 2) return { type: types.FLOAT, adjust: 'half' };
  if (logical.TIME || /^(TIME_|INTERVAL)/.test(annotation)) return undefined;
  if (logical.STRING ?? logical.ENUM ?? logical.JSON ?? /^(UTF8|ENUM|JSON)$/.test(annotation))
    return { type: types.STRING };
  if (logical.DATE || annotation === 'DATE') return { type: types.DATE };
  if (logical.DECIMAL || annotation === 'DECIMAL') {
    const { precision, scale } = logical.DECIMAL ?? element;
    return precision && precision <= types.MAX_PRECISION ? { type: types.decimal(precision, scale ?? 0) } : undefined;
  }
  if (logical.TIMESTAMP) {
    const { isAdjustedToUTC, unit } = logical.TIMESTAMP;
    const adjust = unit.MICROS ? undefined : unit.MILLIS ? 'millis' : 'nanos';
    return { type: isAdjustedToUTC ? types.TIMESTAMP : types.TIMESTAMP_NTZ, adjust };
  }
  if (annotation.startsWith('TIMESTAMP'))
    return { type: types.TIMESTAMP, adjust: annotation.endsWith('MILLIS') ? 'millis' : undefined };
  const bits = logical.INTEGER?.bitWidth ?? /INT_(\d+)/.exec(annotation)?.[1];
  const unsigned = logical.INTEGER ? !logical.INTEGER.isSigned : annotation.startsWith('U');
  const type = (bits === undefined ? UNANNOTATED[element.type ?? -1] : (unsigned ? UNSIGNED : SIGNED)[bits]) as
    DataType | undefined;
  return type && { type, adjust: unsigned ? 'unsigned' : undefined };
}
