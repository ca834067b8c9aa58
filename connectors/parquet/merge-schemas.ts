// One schema for many files: columns are matched by name, types widen, and a column that a file lacks is null there.
import { errorAt, quoted, SluiceError, suggest } from '../../src/errors.js';
import { type Field, sameType, sqlName } from '../../src/types/data-type.js';
import type { ParquetFile } from './footer.js';
import { holdingBoth, refusalIn, unmatchedField, widensTo } from './nested-types.js';
import type { FileColumn } from './schema.js';

export function mergeSchemas(files: readonly ParquetFile[]): Field[] {
  const merged = new Map<string, Field & { file: string; refused: boolean }>();
  for (const { path: file, columns } of files) {
    for (const column of columns) {
      const { name, type } = column;
      const here = { name, type, nullable: true, file, refused: refusalIn(column) !== undefined };
      const known = merged.get(name.toLowerCase()) ?? here;
      const wider = holdingBoth(known.type, type);
      // A type that cannot be read conflicts with nothing: it fails the queries that read it.
      if (!wider && known.refused) merged.set(name.toLowerCase(), here);
      if (!wider && (here.refused || known.refused)) continue;
      if (!wider) {
        const problem = `it is ${sqlName(type)} here, but ${sqlName(known.type)} in ${known.file}.`;
        throw errorAt(
          'SCHEMA_CONFLICT',
          { file, column: name },
          `${problem} Read the files apart, cast the column, and union them.`,
        );
      }
      merged.set(name.toLowerCase(), sameType(wider, known.type) ? known : { ...known, type: wider, file });
    }
  }
  return Array.from(merged.values(), ({ name, type, nullable }) => ({ name, type, nullable }));
}

const columnsByName = new WeakMap<readonly FileColumn[], Map<string, FileColumn[]>>();

function columnsNamed(columns: readonly FileColumn[], name: string): readonly FileColumn[] {
  let index = columnsByName.get(columns);
  if (!index) {
    columnsByName.set(columns, (index = new Map<string, FileColumn[]>()));
    for (const column of columns) {
      const key = column.name.toLowerCase();
      index.set(key, [...(index.get(key) ?? []), column]);
    }
  }
  return index.get(name.toLowerCase()) ?? [];
}

export function findColumn({ path: file, columns }: ParquetFile, name: string): FileColumn | undefined {
  const matches = columnsNamed(columns, name);
  if (matches.length <= 1) return matches.at(0);
  throw errorAt(
    'AMBIGUOUS_REFERENCE',
    { file, column: name },
    'the file has two columns of this name, apart from case.',
  );
}

/** A given schema picks columns and their fields by name, and may widen them. */
export function checkGivenSchema(fields: readonly Field[], files: readonly ParquetFile[]): void {
  for (const file of files) checkFileFits(fields, file, true);
  const [{ path: file, columns }] = files;
  for (const { name, type } of fields) {
    const stored = files.flatMap((other) => findColumn(other, name)?.type ?? []);
    const inner = stored.length === 0 ? [] : unmatchedField(type, stored);
    if (!inner) continue;
    const names = columns.map((column) => column.name);
    const advice = stored.length === 0 ? suggest(name, names) : `The column is ${sqlName(stored[0])}.`;
    const problem = `The schema's column ${quoted([name, ...inner].join('.'))} is not in ${file}. ${advice}`;
    throw new SluiceError('UNRESOLVED_COLUMN', problem, { place: { file, column: name } });
  }
}

/** The columns that the file has must widen to the schema's. `picks` lets the schema leave out fields of structs. */
export function checkFileFits(fields: readonly Field[], file: ParquetFile, picks: boolean): void {
  for (const { name, type } of fields) {
    const column = findColumn(file, name);
    if (!column || column.refused) continue;
    if (widensTo(column.type, type) && (picks || !unmatchedField(column.type, [type]))) continue;
    const problem = `it is ${sqlName(column.type)}, which does not widen to the schema's ${sqlName(type)}.`;
    throw errorAt('SCHEMA_CONFLICT', { file: file.path, column: name }, `${problem} Read it as it is, and cast it.`);
  }
}
