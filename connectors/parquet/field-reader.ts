// Reads one of a table's columns. A struct is stored as the plain values inside it, whose levels say where it is null.
import { nestedVector, nullVector, type Vector } from '../../src/compute/batch.js';
import { countBits, validityWhere } from '../../src/compute/bitmap.js';
import { SluiceError } from '../../src/errors.js';
import type { DataType, Field, StructType } from '../../src/types/data-type.js';
import type { InputFile } from '../files/input-file.js';
import { ColumnReader } from './column-reader.js';
import type { Converters } from './convert.js';
import type { ColumnChunk } from './footer.js';
import type { FileColumn } from './schema.js';

/** The plain values of a column, in the order of their chunks. */
export function leafColumns(column: FileColumn): FileColumn[] {
  return column.struct ? column.struct.fields.flatMap(leafColumns) : [column];
}

function valueCount({ validity, length }: Vector): number {
  return validity ? countBits(validity, length) : length;
}

export class FieldReader {
  private readonly leaves: ColumnReader[] = [];
  private readonly readValues: (length: number) => Vector;

  /** `stored` is absent if the file lacks the column. */
  constructor(
    private readonly input: InputFile,
    private readonly field: Field,
    stored: FileColumn | undefined,
    private readonly converters: Converters,
  ) {
    this.readValues =
      stored && stored.type.kind !== 'void'
        ? this.readerOf(field.type, stored, false)
        : (length) => nullVector(field.type, length);
  }

  async start(chunks: readonly ColumnChunk[]): Promise<void> {
    for (const [index, leaf] of this.leaves.entries()) await leaf.start(chunks[index]);
  }

  read(length: number): Vector {
    const column = this.readValues(length);
    checkNulls(this.field, column, length);
    return column;
  }

  private readerOf(type: DataType, { leaf, struct }: FileColumn, inStruct: boolean): (length: number) => Vector {
    if (leaf) {
      const reader = new ColumnReader(this.input, leaf, type, this.converters.get(leaf, type), inStruct);
      this.leaves.push(reader);
      return (length) => reader.read(length);
    }
    if (!struct) throw new SluiceError('INTERNAL_ERROR', 'An array or a map has reached the Parquet reader.');
    const first = this.leaves.length;
    const readers = struct.fields.map((field, index) =>
      this.readerOf((type as StructType).fields[index].type, field, true),
    );
    return (length) => {
      const children = readers.map((read) => read(length));
      const { levels } = this.leaves[first];
      const validity = levels ? validityWhere(length, (row) => levels[row] >= struct.level) : null;
      return nestedVector(type, length, validity, null, children);
    };
  }
}

/** `expected` is the number of rows in which the struct around it is not null. */
function checkNulls({ type, nullable }: Field, column: Vector, expected: number): void {
  if (!nullable && valueCount(column) < expected)
    throw new SluiceError('MALFORMED_RECORD', 'it holds a null, but the schema says NOT NULL.');
  if (type.kind === 'struct')
    column.children?.forEach((child, index) => checkNulls(type.fields[index], child, valueCount(column)));
}
