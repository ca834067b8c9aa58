// Turns the chunks of a task's ranges into batches.
import type { BatchMemory } from '../../src/compute/batch-memory.js';
import { type Batch, nullVector, pieces, type Vector } from '../../src/compute/batch.js';
import { errorAt, quoted } from '../../src/errors.js';
import type { ReadContext, ScanRequest } from '../../src/plan/connector.js';
import { sessionZone, type Settings } from '../../src/settings.js';
import { type Field, sqlName } from '../../src/types/data-type.js';
import { type ColumnDecoder, compileColumnDecoder, type Reject } from './decode-column.js';
import type { Dialect } from './dialect.js';
import { fieldsByName, type FileHead } from './header.js';
import { withKernels } from './plain-column.js';
import { readChunks } from './read-chunks.js';
import { dataRows } from './row-shapes.js';
import type { Chunk } from './scanner.js';
import { spelledParser, type Spelling } from './spelling.js';
import type { Part } from './split.js';

/** Up to this many columns have a loop each, which V8 fits to their values. More share a loop for each type. */
const MAX_OWN_LOOPS = 64;

export interface FileColumn {
  /** -1 if the file lacks the column. */
  readonly field: number;
  decode(chunk: Chunk, rows: Int32Array, reject: Reject): Vector;
}

/** Gives, for any file, the readers of the table's columns at these positions. */
export function columnReaders(
  part: Part,
  positions: readonly number[],
  settings: Settings,
  memory?: BatchMemory,
): (file: FileHead) => FileColumn[] {
  const { fields, names, options } = part;
  const zone = sessionZone(settings);
  const decoders = new Map<string, ColumnDecoder>();
  const wanted = positions.map((position) => names[position]);
  const decoderFor = (column: Field, spelling: Spelling | undefined, dialect: Dialect): ColumnDecoder => {
    const parser = spelledParser(column.type, spelling, options, zone);
    let compiled: ColumnDecoder | undefined;
    // Most columns never need it.
    const general: ColumnDecoder = (...args) =>
      (compiled ??= compileColumnDecoder(column, parser, dialect, options, zone))(...args);
    return parser ? general : withKernels(general, column, dialect, options, zone, memory);
  };
  return (file) =>
    fieldsByName(file, wanted).map((field, index) => {
      const column = fields[positions[index]];
      const { name, type, nullable } = column;
      if (field < 0 && !nullable)
        throw errorAt('SCHEMA_CONFLICT', { file: file.path }, `there is no column ${quoted(name)}, which is NOT NULL.`);
      if (field < 0) return { field, decode: (_, rows) => nullVector(type, rows.length) };
      const spelling = file.spellings?.get(wanted[index].toLowerCase());
      const key = [
        positions.length > MAX_OWN_LOOPS ? sqlName(type) : index,
        nullable,
        spelling,
        file.dialect.trimsStart,
      ].join();
      const decode = decoders.get(key) ?? decoderFor(column, spelling, file.dialect);
      decoders.set(key, decode);
      const place = { file, field, name };
      return { field, decode: (chunk, rows, reject) => decode(chunk, rows, place, reject) };
    });
}

const fail: Reject = (_, fault) => {
  throw fault();
};

/** Under FAILFAST. */
export async function* readRows(
  part: Part,
  scan: ScanRequest,
  { settings, advance, memory }: ReadContext,
): AsyncGenerator<Batch> {
  const columnsOf = columnReaders(part, scan.positions, settings, memory);
  for (const range of part.ranges) {
    const columns = columnsOf(range.file);
    const visit = (chunk: Chunk): Batch[] => {
      memory?.restart();
      const all = dataRows(chunk, range.file.names.length, part.options.skipEmptyRows);
      return Array.from(pieces(all.length, settings.batchRows), ([start, length]) => {
        const rows = all.subarray(start, start + length);
        return { length, columns: columns.map((column) => column.decode(chunk, rows, fail)), memory };
      });
    };
    for await (const batches of readChunks(range, range.file.dialect, { visit, advance })) yield* batches;
  }
}
