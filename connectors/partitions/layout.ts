// Which columns of a write name its folders, and which are stored in its files.
import { quoted, SluiceError, suggest } from '../../src/errors.js';
import { type Field, isNested, sameName, sqlName } from '../../src/types/data-type.js';

interface Columns {
  readonly fields: readonly Field[];
  readonly positions: readonly number[];
}

export interface PartitionLayout {
  readonly keys: Columns;
  readonly stored: Columns;
}

export function partitionLayout(fields: readonly Field[], partitionBy: readonly string[]): PartitionLayout {
  const keys = partitionBy.map((name) => keyPosition(fields, name));
  const repeated = partitionBy.find((_, index) => keys.indexOf(keys[index]) !== index);
  if (repeated !== undefined) throw new SluiceError('INVALID_ARGUMENT', `partitionBy names ${quoted(repeated)} twice.`);
  if (keys.length === fields.length)
    throw new SluiceError('INVALID_SCHEMA', 'partitionBy names every column. Leave at least one for the files.');
  const columnsAt = (positions: number[]): Columns => ({ positions, fields: positions.map((at) => fields[at]) });
  return { keys: columnsAt(keys), stored: columnsAt([...fields.keys()].filter((at) => !keys.includes(at))) };
}

function keyPosition(fields: readonly Field[], column: string): number {
  const position = fields.findIndex(({ name }) => sameName(name, column));
  const place = { place: { column } };
  if (position < 0) {
    const names = fields.map(({ name }) => name);
    const problem = `There is no column ${quoted(column)} to partition by. ${suggest(column, names)}`;
    throw new SluiceError('UNRESOLVED_COLUMN', problem, place);
  }
  if (column === '') throw new SluiceError('INVALID_SCHEMA', 'A partition column needs a name. Rename it.', place);
  const { type } = fields[position];
  if (!isNested(type) && type.kind !== 'binary') return position;
  const problem = `The column ${quoted(column)} is ${sqlName(type)}, which cannot name a folder.`;
  throw new SluiceError('DATATYPE_MISMATCH', `${problem} Partition by a string that is made from it.`, place);
}
