// PERMISSIVE and DROPMALFORMED. Every column is checked, so that which rows are bad does not depend on the query.
import { type Batch, nullVector } from '../../src/compute/batch.js';
import { decodeText } from '../../src/compute/bytes.js';
import { slices } from '../../src/compute/concat.js';
import { vectorOf } from '../../src/compute/datum.js';
import { identityRows, takeRows } from '../../src/compute/take.js';
import type { SluiceError } from '../../src/errors.js';
import type { ReadContext, ScanRequest } from '../../src/plan/connector.js';
import { STRING } from '../../src/types/data-type.js';
import { BadRows, type BadText } from '../files/bad-rows.js';
import { readChunks } from './read-chunks.js';
import { columnReaders, type FileColumn } from './read-rows.js';
import { dataRows, oddRowFault } from './row-shapes.js';
import type { Chunk } from './scanner.js';
import type { Part } from './split.js';

const NO_ROWS: Batch = { length: 0, columns: [] };

export async function* readLeniently(part: Part, scan: ScanRequest, context: ReadContext): AsyncGenerator<Batch> {
  const { settings, advance } = context;
  const badRows = new BadRows(part.options.mode, context);
  const columnsOf = columnReaders(part, Array.from(part.fields.keys()), settings);
  const broken = (line: Uint8Array, fault: BadText | SluiceError): Batch => {
    badRows.add(() => fault);
    if (badRows.mode !== 'PERMISSIVE') return NO_ROWS;
    const columns = scan.fields.map(({ type }, index) =>
      scan.positions[index] === part.corruptColumn ? vectorOf(STRING, [decodeText(line)]) : nullVector(type, 1),
    );
    return { length: 1, columns };
  };
  for (const range of part.ranges) {
    const { file } = range;
    const columns = columnsOf(file);
    const visit = (chunk: Chunk): Batch => decodeChunk(chunk, file.names.length, columns, part, scan, badRows);
    for await (const batch of readChunks(range, file.dialect, { visit, broken, advance })) {
      await badRows.report(file);
      yield* batch.length === 0 ? [batch] : slices(batch, settings.batchRows);
    }
  }
}

function decodeChunk(
  chunk: Chunk,
  fieldCount: number,
  readers: readonly FileColumn[],
  { options, corruptColumn }: Part,
  { positions }: ScanRequest,
  badRows: BadRows,
): Batch {
  const keeps = badRows.mode === 'PERMISSIVE';
  /** The number of fields in each bad row, by its place in `ends`. */
  const bad = new Map<number, number>();
  const rows = dataRows(chunk, fieldCount, options.skipEmptyRows, (first, found) => {
    badRows.add(() => oddRowFault(chunk, first, found, fieldCount));
    if (keeps) bad.set(first, found);
    return keeps;
  });
  if (rows.length === 0) return NO_ROWS;
  const hasOddRows = bad.size > 0;
  // Decoding removes escapes in place.
  const original = positions.includes(corruptColumn) ? chunk.bytes.slice(0, chunk.used) : chunk.bytes;
  const empty = addEmptyField(chunk);
  const decoded = readers.map((reader) => {
    const { field } = reader;
    const own = hasOddRows
      ? rows.map((first) => (field < (bad.get(first) ?? fieldCount) ? first : empty - field))
      : rows;
    return reader.decode(chunk, own, (row, fault) => {
      if (bad.has(rows[row])) return;
      badRows.add(fault);
      bad.set(rows[row], fieldCount);
    });
  });
  const textOf = (first: number): string | null => {
    const found = bad.get(first);
    return found === undefined ? null : decodeText(original, chunk.ends[first] + 1, chunk.ends[first + found]);
  };
  const columns = positions.map((position) =>
    position === corruptColumn ? vectorOf(STRING, Array.from(rows, textOf)) : decoded[position],
  );
  const batch = { length: rows.length, columns };
  return keeps || bad.size === 0
    ? batch
    : takeRows(
        batch,
        identityRows(rows.length).filter((row) => !bad.has(rows[row])),
      );
}

/** Puts a field in the padding after the text, to stand for those that a row lacks, and gives its place in `ends`. */
function addEmptyField({ bytes, ends }: Chunk): number {
  ends.set([bytes.length - 2, bytes.length - 1], ends.length - 2);
  return ends.length - 2;
}
