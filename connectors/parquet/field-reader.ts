// Reads one of a table's columns. A nested one is stored as the plain values inside it, whose levels give its shape.
import type { BatchMemory } from '../../src/compute/batch-memory.js';
import { nestedVector, nullVector, type Vector } from '../../src/compute/batch.js';
import { countBits } from '../../src/compute/bitmap.js';
import { SluiceError } from '../../src/errors.js';
import { type DataType, type Field, partType } from '../../src/types/data-type.js';
import { matchFields } from '../columnar/nested-types.js';
import type { InputFile } from '../files/input-file.js';
import { offsetsOf, slotsOf } from './assemble.js';
import { ChunkReader } from './chunk-reader.js';
import { type ColumnReader, FlatColumnReader, NestedColumnReader } from './column-reader.js';
import type { Converters } from './convert.js';
import type { ColumnChunk } from './footer.js';
import type { FileColumn } from './schema.js';

/** It takes the table's rows, and gives all the values that they hold. */
type Read = (rows: number) => Vector;

function valueCount({ validity, length }: Vector): number {
  return validity ? countBits(validity, length) : length;
}

export class FieldReader {
  private readonly leaves: ColumnReader[] = [];
  private readonly readValues: Read;

  /** `stored` is absent if the file lacks the column. */
  constructor(
    private readonly input: InputFile,
    private readonly field: Field,
    stored: FileColumn | undefined,
    private readonly converters: Converters,
    private readonly memory: BatchMemory,
  ) {
    this.readValues =
      stored && stored.type.kind !== 'void'
        ? this.readerOf(field.type, stored, false)
        : (rows) => nullVector(field.type, rows);
  }

  start(chunks: readonly ColumnChunk[]): void {
    for (const [index, leaf] of this.leaves.entries()) leaf.start(chunks[index]);
  }

  rowsInPage(): number {
    return this.leaves.at(0)?.rowsInPage() ?? Infinity;
  }

  read(rows: number, endsGroup: boolean): Vector {
    const column = this.readValues(rows);
    if (endsGroup && this.leaves.some((leaf) => leaf.hasMore)) throw new Error('a column has too many rows');
    checkNulls(this.field, column, rows);
    return column;
  }

  private readerOf(type: DataType, stored: FileColumn, isInside: boolean): Read {
    const { leaf, parts = [] } = stored;
    if (leaf) {
      const chunk = new ChunkReader(this.input, leaf, stored, type, this.converters.get(leaf, type), this.memory);
      const reader = isInside ? new NestedColumnReader(chunk) : new FlatColumnReader(chunk);
      this.leaves.push(reader);
      return (rows) => reader.read(rows);
    }
    const first = this.leaves.length;
    const sources = type.kind === 'struct' ? matchFields(type.fields, parts) : [0];
    // A part that the type lacks is read only for its levels.
    const readers = parts.map((part, index) =>
      this.readerOf(sources.includes(index) ? partType(type, sources.indexOf(index)) : part.type, part, true),
    );
    return (rows) => {
      const values = readers.map((read) => read(rows));
      const { levels } = this.leaves[first] as NestedColumnReader;
      const { length, validity } = slotsOf(levels, stored);
      const offsets = type.kind === 'struct' ? null : offsetsOf(levels, stored, length);
      if (values.some((part) => part.length !== (offsets ? offsets[length] : length)))
        throw new Error('the parts of a nested column differ in length');
      const children = sources.map((source, index) =>
        source < 0 ? nullVector(partType(type, index), length) : values[source],
      );
      if (!offsets && validity && children.some((child) => outlives(child, validity)))
        throw new Error('a struct that is null has a value');
      return nestedVector(type, length, validity, offsets, children);
    };
  }
}

/** Whether a field has a value in a row where its struct has none. */
function outlives({ validity, length }: Vector, struct: Uint8Array): boolean {
  if (!validity) return true;
  const stray = validity.map((byte, at) => byte & ~struct[at]);
  return countBits(stray, length) > 0;
}

/** `expected` is the number of rows in which the struct around it is not null. */
function checkNulls({ type, nullable }: Omit<Field, 'name'>, column: Vector, expected: number): void {
  if (!nullable && valueCount(column) < expected)
    throw new SluiceError('MALFORMED_RECORD', 'it holds a null, but the schema says NOT NULL.');
  const keys = type.kind === 'map' ? column.children?.[0].children?.[0] : undefined;
  if (keys && valueCount(keys) < keys.length)
    throw new SluiceError('MALFORMED_RECORD', 'a map has a null key. Write the file without such entries.');
  column.children?.forEach((child, index) => {
    if (type.kind === 'struct') checkNulls(type.fields[index], child, valueCount(column));
    else checkNulls({ type: partType(type, index), nullable: true }, child, child.length);
  });
}
