import { type Batch, nullVector, pieces, vector } from '../../src/compute/batch.js';
import { errorAt, quoted } from '../../src/errors.js';
import { choice, flag, parseOptions } from '../../src/options.js';
import type { OpenContext, ReadContext, ScanRequest, Source, Table } from '../../src/plan/connector.js';
import { sessionZone } from '../../src/settings.js';
import { type Field, INT, STRING } from '../../src/types/data-type.js';
import { describeFiles, listFiles, totalSize } from '../files/list-files.js';
import { compileColumnDecoder } from './decode-column.js';
import { CSV_OPTIONS, type Dialect, dialectOf } from './dialect.js';
import { allNames, checkHeaders, fieldsByName, type FileHead, namesForSchema, readHead } from './header.js';
import { compileClassifier, typeOfClasses } from './infer.js';
import { dataRows, readChunks } from './read-chunks.js';
import type { Chunk } from './scanner.js';
import { splitFiles, textSize } from './split.js';
import type { TextRange } from './text-stream.js';

export const READ_OPTIONS = {
  ...CSV_OPTIONS,
  inferSchema: flag(false),
  multiLine: flag(true),
  mode: choice('FAILFAST'),
};

interface Layout {
  readonly dialect: Dialect;
  /** What the files call each of the table's columns. */
  readonly names: readonly string[];
  /** When set, a scan gives the classes of each column's values instead of the rows. */
  readonly inferring: boolean;
}

type Handle = Layout & { readonly files: readonly FileHead[] };
export type Part = Layout & { readonly ranges: readonly TextRange<FileHead>[] };

export const csvSource: Source<Handle, Part> = {
  async open({ paths, options: given, fields }, context) {
    const options = parseOptions('csv', given, READ_OPTIONS);
    const dialect = dialectOf(options);
    const listed = await listFiles(paths);
    context.expect(totalSize(listed));
    const files: FileHead[] = [];
    for (const info of listed) {
      const head = await readHead(info, dialect, options.header);
      if (head) files.push(head);
    }
    if (files.length === 0 && !fields)
      throw errorAt('INVALID_SCHEMA', { file: listed[0].path }, 'the file is empty. Give a schema to read it.');
    const names = fields ? namesForSchema(fields, files, options.header) : allNames(files);
    if (options.header) checkHeaders(files, fields ? names : files[0].names);
    const bytes = totalSize(files);
    const table: Table<Handle> = {
      format: 'csv',
      label: describeFiles(listed),
      fields: fields ?? names.map((name) => ({ name, type: STRING, nullable: true })),
      bytes,
      expansion: files.reduce((total, file) => total + textSize(file), 0) / Math.max(bytes, 1),
      maxParts: files.every(({ gzipped }) => gzipped) ? files.length : bytes,
      handle: { files, dialect, names, inferring: false },
    };
    return options.inferSchema && !fields ? { ...table, fields: await inferFields(table, context) } : table;
  },

  split({ files, ...layout }, _, count) {
    return splitFiles(files, layout.dialect, count).map((ranges) => ({ ...layout, ranges }));
  },

  read(part, scan, context) {
    return part.inferring ? readClasses(part, context) : readRows(part, scan, context);
  },
};

/** Each task classes the values in its part, and gives one batch with a row for each column. */
async function inferFields(table: Table<Handle>, context: OpenContext): Promise<Field[]> {
  const fields = [{ name: 'classes', type: INT, nullable: false }];
  const batches = await context.collect({ ...table, fields, handle: { ...table.handle, inferring: true } });
  return table.fields.map((field, index) => {
    const classes = batches.reduce((seen, { columns }) => seen | columns[0].values[index], 0);
    return { ...field, type: typeOfClasses(classes) };
  });
}

async function* readClasses({ ranges, dialect, names }: Part, context: ReadContext): AsyncGenerator<Batch> {
  const classify = compileClassifier(dialect);
  const classes = new Int32Array(names.length);
  for (const range of ranges) {
    const positions = fieldsByName(range.file, names);
    const visit = (chunk: Chunk): Batch => {
      const rows = dataRows(chunk, range.file.names.length);
      positions.forEach(
        (field, column) => field >= 0 && (classes[column] = classify(chunk, rows, field, classes[column])),
      );
      // An empty batch lets the task be paused or cancelled here.
      return { length: 0, columns: [] };
    };
    yield* readChunks(range, dialect, visit, context.advance);
  }
  yield { length: names.length, columns: [vector(INT, names.length, classes)] };
}

async function* readRows(
  { ranges, dialect, names }: Part,
  scan: ScanRequest,
  context: ReadContext,
): AsyncGenerator<Batch> {
  const { settings } = context;
  const decoders = scan.fields.map((field) => compileColumnDecoder(field, dialect, sessionZone(settings)));
  const wanted = scan.positions.map((position) => names[position]);
  for (const range of ranges) {
    const positions = fieldsByName(range.file, wanted);
    const absent = scan.fields.find(({ nullable }, column) => !nullable && positions[column] < 0);
    if (absent)
      throw errorAt(
        'SCHEMA_CONFLICT',
        { file: range.file.path },
        `there is no column ${quoted(absent.name)}, which is NOT NULL.`,
      );
    const visit = (chunk: Chunk): Batch[] => {
      const all = dataRows(chunk, range.file.names.length);
      return Array.from(pieces(all.length, settings.batchRows), ([start, length]) => {
        const rows = all.subarray(start, start + length);
        const decode = (field: number, column: number): Batch['columns'][number] =>
          field < 0 ? nullVector(scan.fields[column].type, length) : decoders[column](chunk, rows, field);
        return { length, columns: positions.map(decode) };
      });
    };
    for await (const batches of readChunks(range, dialect, visit, context.advance)) yield* batches;
  }
}
