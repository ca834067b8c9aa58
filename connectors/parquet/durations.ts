// Parquet has no durations. Arrow's writers store them as bare integers, and the unit in their own copy of the schema.
import { errorAt } from '../../src/errors.js';
import type { Field } from '../../src/types/data-type.js';
import { FlatTable } from '../arrow/flat-table.js';
import { type ArrowColumn, columnsOf, type NumberStorage } from '../arrow/schema.js';
import type { ParquetFile } from './footer.js';

/** The mark and the length before a message. */
const PREFIX_BYTES = 8;

/** Numbers in different units must not pass for one column. */
export function checkDurationUnits(files: readonly ParquetFile[], fields: readonly Field[]): void {
  const wanted = new Set(fields.map(({ name }) => name.toLowerCase()));
  const known = new Map<string, { unit: string; file: string }>();
  let previous: Uint8Array = new Uint8Array(0);
  for (const { path: file, arrowSchema } of files) {
    if (!arrowSchema || Buffer.compare(arrowSchema, previous) === 0) continue;
    previous = arrowSchema;
    for (const column of arrowColumns(arrowSchema).filter(({ name }) => wanted.has(name.toLowerCase()))) {
      for (const [path, unit] of durationsIn(column, column.name)) {
        const first = known.get(path.toLowerCase()) ?? { unit, file };
        known.set(path.toLowerCase(), first);
        if (first.unit === unit) continue;
        const problem = `it is a duration in ${unit} here, but in ${first.unit} in ${first.file}.`;
        const remedy = 'Read the files apart, bring the column to one unit, and union them.';
        throw errorAt('SCHEMA_CONFLICT', { file, column: path }, `${problem} ${remedy}`);
      }
    }
  }
}

function arrowColumns(encoded: Uint8Array): ArrowColumn[] {
  try {
    const message = Buffer.from(Buffer.from(encoded).toString('latin1'), 'base64').subarray(PREFIX_BYTES);
    return columnsOf(FlatTable.root(message).requiredTable(2), 'fail');
  } catch {
    // The entry is only a hint, and the file is whole without it.
    return [];
  }
}

function durationsIn({ type, storage, children }: ArrowColumn, path: string): [path: string, unit: string][] {
  if (type.kind === 'interval' && storage.kind === 'signed' && storage.width === 8) return [[path, unitOf(storage)]];
  return children.flatMap((child) => durationsIn(child, type.kind === 'struct' ? `${path}.${child.name}` : path));
}

function unitOf({ factor, divisor }: NumberStorage): string {
  if (factor) return factor === 1e6 ? 'seconds' : 'milliseconds';
  return divisor ? 'nanoseconds' : 'microseconds';
}
