import { type DataType, partType } from '../../src/types/data-type.js';
import { refusalIn } from '../columnar/merge-schemas.js';
import { matchFields } from '../columnar/nested-types.js';
import type { FileColumn } from './schema.js';

/** The column without the fields that the type leaves out. A struct keeps at least one, which says where it is null. */
export function pruned(column: FileColumn, type: DataType): FileColumn {
  const { parts } = column;
  if (!parts || column.type.kind !== type.kind) return column;
  const sources = type.kind === 'struct' ? matchFields(type.fields, parts) : [0];
  const kept = parts.flatMap((part, at) =>
    sources.includes(at) ? pruned(part, partType(type, sources.indexOf(at))) : [],
  );
  if (kept.length === 0) kept.push(parts.find((part) => !refusalIn(part)) ?? parts[0]);
  return { ...column, parts: kept };
}
