// Decodes the rows of files, and deals with bad ones as the mode says.
import { type Batch, pieces, type Vector } from '../../src/compute/batch.js';
import { decodeText } from '../../src/compute/bytes.js';
import { datumAt, vectorOf } from '../../src/compute/datum.js';
import { identityRows, takeOrNull, takeRows } from '../../src/compute/take.js';
import type { ReadContext, ScanRequest } from '../../src/plan/connector.js';
import { sessionZone } from '../../src/settings.js';
import { type DataType, elementType, type Field, isCollection, STRING } from '../../src/types/data-type.js';
import { BadRows, BadText, type ParseMode } from '../files/bad-rows.js';
import type { TextRange } from '../files/text-file.js';
import { fieldsReader, NO_VALUE } from './decode.js';
import type { JsonFile } from './layout.js';
import { type Chunk, malformed, readChunks } from './read-chunks.js';
import type { Patterns } from './read-scalars.js';

export interface RowFormat {
  /** All the table's columns. */
  readonly fields: readonly Field[];
  readonly mode: ParseMode;
  readonly patterns: Patterns;
  /** The position of the column that keeps the text of bad rows, or -1. */
  readonly corruptAt: number;
}

interface Fault {
  /** Its position in the chunk. */
  readonly at: number;
  readonly reason: string;
  readonly path?: readonly string[];
  /** The columns that have bad values. */
  readonly columns: Set<string | undefined>;
}

/** A key that a row lacks takes room all the same, so a wide table has short batches. */
const MAX_BATCH_VALUES = 1 << 19;

function widthOf(type: DataType): number {
  if (type.kind === 'struct') return type.fields.reduce((total, field) => total + widthOf(field.type), 1);
  return isCollection(type) ? 1 + widthOf(elementType(type)) : 1;
}

export async function* readRows(
  ranges: readonly TextRange<JsonFile>[],
  { fields, mode, patterns, corruptAt }: RowFormat,
  { positions }: ScanRequest,
  context: ReadContext,
): AsyncGenerator<Batch> {
  // Which rows are kept or dropped must not depend on the columns that a query uses.
  const decoded = mode === 'FAILFAST' ? positions : [...fields.keys()];
  const { settings, memory } = context;
  const decode = fieldsReader(fields, decoded, { zone: sessionZone(settings), patterns, memory }, true);
  const width = decoded.reduce((total, position) => total + widthOf(fields[position].type), 0);
  const rowsAtOnce = Math.min(settings.batchRows, Math.ceil(MAX_BATCH_VALUES / width));
  const badRows = new BadRows(mode, context);

  const batchOf = (file: JsonFile, rows: Chunk): Batch => {
    memory?.restart();
    const faults = new Map<number, Fault>();
    const columns = decode(rows, (row, reason, path, at = rows.starts[row]) => {
      const fault = faults.get(row) ?? { at, reason, path, columns: new Set() };
      faults.set(row, fault);
      fault.columns.add(path?.[0]);
    });
    for (const [, { at, reason, path }] of [...faults].sort(([a], [b]) => a - b)) {
      const problem = reason === NO_VALUE ? 'there is no value, but the schema says NOT NULL' : reason;
      badRows.add(() => rows.cutOff ?? malformed(file, rows, at, problem, path?.join('.')));
    }
    if (mode === 'FAILFAST') return { length: rows.count, columns };
    if (mode === 'DROPMALFORMED') {
      const batch = { length: rows.count, columns: positions.map((position) => columns[position]) };
      const isGood = (row: number): boolean => !faults.has(row);
      return faults.size === 0 ? batch : takeRows(batch, identityRows(rows.count).filter(isGood));
    }
    const kept = positions.map((position) =>
      position === corruptAt
        ? textOfBadRows(rows, faults, columns[position])
        : withoutBadValues(columns[position], fields[position].name, faults),
    );
    return { length: rows.count, columns: kept };
  };

  for (const range of ranges) {
    try {
      for await (const chunk of readChunks(range, context.advance)) {
        for (const [first, count] of pieces(chunk.count, rowsAtOnce)) {
          const [starts, ends] = [chunk.starts, chunk.ends].map((all) => all.subarray(first, first + count));
          const batch = batchOf(range.file, { ...chunk, count, starts, ends });
          await badRows.report(range.file);
          yield { ...batch, memory };
        }
      }
    } catch (error) {
      throw error instanceof BadText ? await error.placedIn(range.file) : error;
    }
  }
}

function withoutBadValues(column: Vector, name: string, faults: ReadonlyMap<number, Fault>): Vector {
  if (faults.size === 0) return column;
  return takeOrNull(
    column,
    identityRows(column.length).map((row) => (faults.get(row)?.columns.has(name) ? -1 : row)),
  );
}

/** A good row may have a key of the column's name, whose value stays. */
function textOfBadRows({ bytes, starts, ends }: Chunk, faults: ReadonlyMap<number, Fault>, own: Vector): Vector {
  if (faults.size === 0) return own;
  const texts = Array.from(starts, (start, row) =>
    faults.has(row) ? decodeText(bytes, start, ends[row]) : datumAt(own, row),
  );
  return vectorOf(STRING, texts);
}
