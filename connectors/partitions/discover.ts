// Finds the partition columns of a list of files, and their values, in the names of the folders above the files.
import { dirname, relative, resolve, sep } from 'node:path';
import type { Datum } from '../../src/compute/datum.js';
import { errorAt, quoted } from '../../src/errors.js';
import { sessionZone, type Settings } from '../../src/settings.js';
import { type Field, sameName, sqlName, STRING } from '../../src/types/data-type.js';
import type { FoundFile } from '../files/list-files.js';
import { holds } from '../files/publication.js';
import { describeColumns, type FolderName, parseFolderName, sameNames } from './folder-name.js';
import { inferType, parseValue } from './values.js';

export interface Partitioning {
  readonly fields: readonly Field[];
  /** By a file's folder. */
  readonly values: ReadonlyMap<string, readonly Datum[]>;
}

/** `given` is the user's schema. With no `basePath`, partition folders start under each path that was given. */
export function discover(
  found: readonly FoundFile[],
  basePath: string | undefined,
  given: readonly Field[],
  settings: Settings,
): Partitioning {
  const folders = namesByFolder(found, basePath === undefined ? undefined : resolve(basePath));
  const [first] = folders.values();
  const zone = sessionZone(settings);
  const fields = first.map(({ column: name }, index): Field => {
    const declared = given.find((field) => sameName(field.name, name));
    if (declared) return declared;
    const texts = new Set([...folders.values()].flatMap((names) => names[index].text ?? []));
    return { name, type: settings.infersPartitionTypes ? inferType([...texts], zone) : STRING, nullable: true };
  });
  const valueOf = (file: string, text: string | null, { name: column, type, nullable }: Field): Datum => {
    const value = text === null ? null : parseValue(text, type, zone);
    if (value !== undefined && (value !== null || nullable)) return value;
    const problem =
      text === null
        ? 'the folder stands for null, but the column is NOT NULL'
        : `${quoted(text)} is no ${sqlName(type)}`;
    throw errorAt('MALFORMED_RECORD', { file, column }, `${problem}. Change the column in the schema.`);
  };
  const values = new Map<string, Datum[]>();
  for (const [folder, names] of folders)
    values.set(
      folder,
      names.map(({ text }, index) => valueOf(folder, text, fields[index])),
    );
  return { fields, values };
}

/** As in Spark, a column that the files have too keeps its place, and takes the folder's value. */
export function withKeys(stored: readonly Field[], keys: readonly Field[]): Field[] {
  const own = stored.map((field) => keys.find(({ name }) => sameName(name, field.name)) ?? field);
  return [...own, ...keys.filter((key) => !own.includes(key))];
}

function namesByFolder(found: readonly FoundFile[], base: string | undefined): Map<string, FolderName[]> {
  const folders = new Map<string, FolderName[]>();
  let first: { path: string; columns: string[] } | undefined;
  for (const { file, root } of found) {
    const [{ path }, folder] = [file, dirname(file.path)];
    if (base !== undefined && !holds(base, folder))
      throw errorAt('INVALID_OPTION', { file: path }, `this is not under the basePath, ${base}.`);
    const below = base === undefined && root === path ? '' : relative(base ?? root, folder);
    const names = below.split(sep).flatMap((name) => parseFolderName(name) ?? []);
    const columns = names.map(({ column }) => column);
    first ??= { path, columns: checkDistinct(path, columns) };
    if (!sameNames(columns, first.columns)) {
      const problem = `this is partitioned by ${describeColumns(columns)}, but ${first.path} by ${describeColumns(first.columns)}.`;
      throw errorAt('SCHEMA_CONFLICT', { file: path }, `${problem} ${REMEDY}`);
    }
    folders.set(folder, names);
  }
  return folders;
}

const REMEDY = "Read the folders apart, or set recursiveFileLookup to do without the folders' columns.";

function checkDistinct(file: string, columns: string[]): string[] {
  const repeated = columns.find((name, index) => columns.findIndex((other) => sameName(name, other)) !== index);
  if (repeated === undefined) return columns;
  throw errorAt(
    'SCHEMA_CONFLICT',
    { file, column: repeated },
    `two folders above this file name the column. ${REMEDY}`,
  );
}
