// Fits the columns of several files to one schema. Names are matched without case, at any depth, and types widen.
import { nullVector, type Vector } from '../../src/compute/batch.js';
import { conformed } from '../../src/compute/interop/conform.js';
import { errorAt, quoted, suggest } from '../../src/errors.js';
import { widerType } from '../../src/types/coercion.js';
import * as types from '../../src/types/data-type.js';
import {
  type DataType,
  type Field,
  isNested,
  partType,
  sameName,
  sameType,
  sqlName,
} from '../../src/types/data-type.js';
import type { ArrowFile } from './file-index.js';
import type { ArrowColumn } from './schema.js';

/** The same spelling comes before another. */
export function positionOf(columns: readonly { name: string }[], name: string): number {
  const exact = columns.findIndex((column) => column.name === name);
  return exact >= 0 ? exact : columns.findIndex((column) => sameName(column.name, name));
}

function repeatedName(columns: readonly Pick<Field, 'name' | 'type'>[]): string | undefined {
  const seen = new Set<string>();
  return columns.find(({ name }) => seen.size === seen.add(name.toLowerCase()).size)?.name;
}

/** A type that holds every value of both. */
function covering(a: DataType, b: DataType): DataType | undefined {
  if (b.kind === 'void' || sameType(a, b)) return a;
  if (a.kind === 'void') return b;
  if (a.kind === 'struct' && b.kind === 'struct') return coveringStruct(a.fields, b.fields);
  if (a.kind === 'array' && b.kind === 'array') {
    const element = covering(a.element, b.element);
    return element && types.array(element);
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [covering(a.key, b.key), covering(a.value, b.value)];
    return key && value && { kind: 'map', key, value };
  }
  const wider = isNested(a) || isNested(b) ? undefined : widerType(a, b);
  const keepsDigits = [a, b].every(
    (type) => type.kind !== 'decimal' || (wider?.kind === 'decimal' && wider.scale >= type.scale),
  );
  return keepsDigits ? wider : undefined;
}

function coveringStruct(first: readonly Field[], second: readonly Field[]): DataType | undefined {
  if ((repeatedName(first) ?? repeatedName(second)) !== undefined) return undefined;
  const members = new Map(first.map(({ name, type }) => [name, type]));
  for (const field of second) {
    const known = first.find(({ name }) => sameName(name, field.name)) ?? field;
    const type = covering(known.type, field.type);
    if (!type) return undefined;
    members.set(known.name, type);
  }
  return types.struct(members);
}

function checkReadable({ path: file }: ArrowFile, { name: column, refused }: ArrowColumn): void {
  if (refused === undefined) return;
  const problem = `Sluice has no type for Arrow's ${refused}. Give a schema without this column.`;
  throw errorAt('UNSUPPORTED_FEATURE', { file, column }, problem);
}

export function commonFields(files: readonly ArrowFile[]): Field[] {
  const known = new Map<string, { field: Field; file: string }>();
  for (const file of files) {
    const repeated = repeatedName(file.columns);
    if (repeated !== undefined) {
      const problem = 'two columns have this name, apart from case. Give a schema that picks one.';
      throw errorAt('AMBIGUOUS_REFERENCE', { file: file.path, column: repeated }, problem);
    }
    for (const column of file.columns) {
      checkReadable(file, column);
      const earlier = known.get(column.name.toLowerCase());
      const { name, type: before } = earlier?.field ?? column;
      const type = covering(before, column.type);
      if (!type) {
        const problem = `it is ${sqlName(column.type)} here, but ${sqlName(before)} in ${earlier?.file}. Read the files apart, and cast it.`;
        throw errorAt('SCHEMA_CONFLICT', { file: file.path, column: name }, problem);
      }
      if (!earlier || !sameType(type, before))
        known.set(name.toLowerCase(), { field: { name, type, nullable: true }, file: file.path });
    }
  }
  return Array.from(known.values(), ({ field }) => field);
}

export function checkFields(fields: readonly Field[], files: readonly ArrowFile[]): void {
  for (const { name, type } of fields) {
    const holders = files.filter(({ columns }) => positionOf(columns, name) >= 0);
    if (holders.length === 0) {
      const names = files[0].columns.map((column) => column.name);
      const problem = `there is no column ${quoted(name)}, which the schema has. ${suggest(name, names)}`;
      throw errorAt('UNRESOLVED_COLUMN', { file: files[0].path }, problem);
    }
    for (const file of holders) {
      const column = file.columns[positionOf(file.columns, name)];
      checkReadable(file, column);
      const wider = covering(type, column.type);
      if (wider && sameType(wider, type)) continue;
      const problem = `the schema's ${sqlName(type)} cannot hold its ${sqlName(column.type)}. Read it as it is, and cast it.`;
      throw errorAt('SCHEMA_CONFLICT', { file: file.path, column: name }, problem);
    }
  }
}

/** `type` covers that of `source`. */
export function widened(source: Vector, type: DataType): Vector {
  const { type: from, length, children } = source;
  if (sameType(from, type)) return source;
  if (from.kind === 'void') return nullVector(type, length);
  if (!children) return conformed(source, { name: '', type, nullable: true }, 'An Arrow file');
  if (from.kind !== 'struct' || type.kind !== 'struct')
    return { ...source, type, children: [widened(children[0], partType(type, 0))] };
  const fields = type.fields.map((field) => {
    const position = positionOf(from.fields, field.name);
    return position < 0 ? nullVector(field.type, length) : widened(children[position], field.type);
  });
  return { ...source, type, children: fields };
}
