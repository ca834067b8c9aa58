// One schema for many files: columns are matched by name, types widen, and a column that a file lacks is null there.
import { errorAt, quoted, SluiceError, suggest } from '../../src/errors.js';
import { type DataType, type Field, sameType, sqlName, VOID } from '../../src/types/data-type.js';
import { holdingBoth, unmatchedField, widensTo } from './nested-types.js';

export interface TypedColumn extends Pick<Field, 'name' | 'type'> {
  /** What it is, if it cannot be read. */
  readonly refused?: string;
  /** Those that can be read apart. */
  readonly parts?: readonly TypedColumn[];
}

/** A file that states the types of its columns. */
export interface TypedFile<Column extends TypedColumn = TypedColumn> {
  readonly path: string;
  readonly columns: readonly Column[];
  /** Set under a given schema, whose spelling chooses between names that differ only in case. */
  readonly picked?: boolean;
  /** The names of columns that count as absent, since they hold no value and their type does not fit. */
  readonly blank?: readonly string[];
}

/** Whether the file's metadata shows that the column holds no value. */
export type BlankTest<File extends TypedFile> = (file: File, column: File['columns'][number]) => boolean;

/** What the first part of a column that cannot be read is. */
export function refusalIn({ refused, parts }: TypedColumn): string | undefined {
  return refused ?? parts?.map(refusalIn).find((refusal) => refusal !== undefined);
}

export function checkReadable({ path: file }: TypedFile, column: TypedColumn): void {
  const refusal = refusalIn(column);
  if (refusal === undefined) return;
  const problem = `it cannot be read, since it ${column.parts ? 'holds a value that ' : ''}is ${refusal}.`;
  throw errorAt('UNSUPPORTED_FEATURE', { file, column: column.name }, `${problem} Leave it out of the query.`);
}

/** The table that the files make, and the files to read it from. */
export function tableOf<File extends TypedFile>(
  listed: readonly File[],
  given: readonly Field[] | undefined,
  isBlank: BlankTest<File>,
): { fields: readonly Field[]; files: readonly File[] } {
  if (given) {
    const files = listed.map((file) => fitted(file, given, true, isBlank));
    checkAllFound(given, files);
    return { fields: given, files };
  }
  const disputed = disputedNames(listed);
  // A writer that meets no value guesses the type, as pandas guesses DOUBLE for a month without remarks.
  const withBlanks = (file: File): File => {
    const blank = file.columns.filter((column) => disputed.has(column.name.toLowerCase()) && isBlank(file, column));
    return { ...file, blank: blank.map(({ name }) => name) };
  };
  const files = disputed.size === 0 ? listed : listed.map(withBlanks);
  return { fields: mergeSchemas(files), files };
}

function disputedNames(files: readonly TypedFile[]): Set<string> {
  const [types, disputed] = [new Map<string, DataType>(), new Set<string>()];
  for (const { columns } of files) {
    for (const { name, type } of columns) {
      const key = name.toLowerCase();
      const wider = holdingBoth(types.get(key) ?? type, type);
      if (wider) types.set(key, wider);
      else disputed.add(key);
    }
  }
  return disputed;
}

function mergeSchemas(files: readonly TypedFile[]): Field[] {
  const merged = new Map<string, Field & { file: string; refused: boolean }>();
  for (const { path: file, columns, blank } of files) {
    for (const column of columns) {
      const { name } = column;
      const type = blank?.includes(name) ? VOID : column.type;
      const here = { name, type, nullable: true, file, refused: refusalIn(column) !== undefined };
      const known = merged.get(name.toLowerCase()) ?? here;
      // Twins that differ in case fail the queries that read them.
      if (known !== here && known.file === file) continue;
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

const columnsByName = new WeakMap<readonly TypedColumn[], Map<string, TypedColumn[]>>();

function columnsNamed<Column extends TypedColumn>(columns: readonly Column[], name: string): readonly Column[] {
  let index = columnsByName.get(columns);
  if (!index) {
    columnsByName.set(columns, (index = new Map<string, TypedColumn[]>()));
    for (const column of columns) {
      const key = column.name.toLowerCase();
      index.set(key, [...(index.get(key) ?? []), column]);
    }
  }
  return (index.get(name.toLowerCase()) ?? []) as Column[];
}

export function findColumn<Column extends TypedColumn>(
  { path: file, columns, picked, blank }: TypedFile<Column>,
  name: string,
): Column | undefined {
  const matches = columnsNamed(columns, name);
  const unlessBlank = (column?: Column): Column | undefined =>
    column && blank?.includes(column.name) ? undefined : column;
  if (matches.length <= 1) return unlessBlank(matches.at(0));
  const exact = matches.filter((column) => column.name === name);
  if (picked && exact.length === 1) return unlessBlank(exact[0]);
  const problem =
    exact.length > 1
      ? 'the file has two columns of this name. Leave it out of the query, or rename one.'
      : 'the file has two columns of this name, apart from case. Give a schema that spells one as the file does.';
  throw errorAt('AMBIGUOUS_REFERENCE', { file, column: name }, problem);
}

/** Each column of a given schema, and each field in it, must be in some file. */
function checkAllFound(fields: readonly Field[], files: readonly TypedFile[]): void {
  const [{ path: file, columns }] = files;
  for (const { name, type } of fields) {
    const stored = files.flatMap((other) => columnsNamed(other.columns, name).map((column) => column.type));
    const inner = stored.length === 0 ? [] : unmatchedField(type, stored);
    if (!inner) continue;
    const names = columns.map((column) => column.name);
    const advice = stored.length === 0 ? suggest(name, names) : `The column is ${sqlName(stored[0])}.`;
    const problem = `The schema's column ${quoted([name, ...inner].join('.'))} is not in ${file}. ${advice}`;
    throw new SluiceError('UNRESOLVED_COLUMN', problem, { place: { file, column: name } });
  }
}

/** The file's columns must widen to the schema's. One that is `picked` by the user may leave out fields of structs. */
export function fitted<File extends TypedFile>(
  listed: File,
  fields: readonly Field[],
  picked: boolean,
  isBlank: BlankTest<File>,
): File {
  const file = { ...listed, picked };
  const misfits = fields.flatMap((field) => {
    const column = findColumn(file, field.name);
    if (!column || column.refused) return [];
    const fits = widensTo(column.type, field.type) && (picked || !unmatchedField(column.type, [field.type]));
    return fits ? [] : { field, column };
  });
  for (const { field, column } of misfits) {
    if (isBlank(file, column)) continue;
    const problem = `it is ${sqlName(column.type)}, which does not widen to the schema's ${sqlName(field.type)}.`;
    throw errorAt(
      'SCHEMA_CONFLICT',
      { file: file.path, column: field.name },
      `${problem} Read it as it is, and cast it.`,
    );
  }
  return { ...file, blank: misfits.map(({ column }) => column.name) };
}
