// One schema for many files: columns are matched by name, types widen, and a column that a file lacks is null there.
import { errorAt, quoted, SluiceError, suggest } from '../../src/errors.js';
import { widerType } from '../../src/types/coercion.js';
import { type DataType, type Field, isNested, sameName, sameType, sqlName } from '../../src/types/data-type.js';
import type { ParquetFile } from './footer.js';
import type { FileColumn } from './schema.js';

export function mergeSchemas(files: readonly ParquetFile[]): Field[] {
  const merged = new Map<string, Field & { file: string }>();
  for (const { path: file, columns } of files) {
    for (const { name, type } of columns) {
      const known = merged.get(name.toLowerCase()) ?? { name, type, nullable: true, file };
      const wider = holdingBoth(known.type, type);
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

/** The wider type, unless it would round a decimal. Structs must be the same. */
function holdingBoth(a: DataType, b: DataType): DataType | undefined {
  if (isNested(a) && isNested(b)) return sameType(a, b) ? a : undefined;
  const wider = widerType(a, b);
  const rounds = (type: DataType): boolean =>
    type.kind === 'decimal' && (wider?.kind !== 'decimal' || wider.scale < type.scale);
  return rounds(a) || rounds(b) ? undefined : wider;
}

export function findColumn({ path: file, columns }: ParquetFile, name: string): FileColumn | undefined {
  const matches = columns.filter((column) => sameName(column.name, name));
  if (matches.length <= 1) return matches.at(0);
  throw errorAt(
    'AMBIGUOUS_REFERENCE',
    { file, column: name },
    'the file has two columns of this name, apart from case.',
  );
}

/** A given schema picks columns by name, and may widen them. */
export function checkGivenSchema(fields: readonly Field[], files: readonly ParquetFile[]): void {
  for (const { name, type } of fields) {
    const stored = files.flatMap((file) =>
      [findColumn(file, name) ?? []].flat().map((column) => ({ file: file.path, column })),
    );
    if (stored.length === 0) {
      const advice = suggest(
        name,
        files[0].columns.map((column) => column.name),
      );
      const problem = `The schema's column ${quoted(name)} is not in ${files[0].path}. ${advice}`;
      throw new SluiceError('UNRESOLVED_COLUMN', problem, { place: { file: files[0].path, column: name } });
    }
    for (const { file, column } of stored) {
      const wider = holdingBoth(type, column.type);
      if (wider && sameType(wider, type)) continue;
      const problem = `it is ${sqlName(column.type)}, which does not widen to the schema's ${sqlName(type)}.`;
      throw errorAt('SCHEMA_CONFLICT', { file, column: name }, `${problem} Read it as it is, and cast it.`);
    }
  }
}
