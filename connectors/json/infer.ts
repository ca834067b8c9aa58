// Turns the shapes of files into a schema, with the types that Spark infers.
import { errorAt, quoted } from '../../src/errors.js';
import * as types from '../../src/types/data-type.js';
import type { DataType, Field } from '../../src/types/data-type.js';
import { notice } from '../files/notice.js';
import { KIND, MAX_KEYS, type Shape, TOO_MANY_KEYS } from './shape.js';

/** The shape of one place in one file. A file that several tasks have read gives several. */
export interface Sighting {
  readonly file: string;
  readonly shape: Shape;
}

export interface InferOptions {
  readonly prefersDecimal: boolean;
  readonly primitivesAsString: boolean;
}

const NUMBER = KIND.integer | KIND.long | KIND.huge | KIND.fraction | KIND.nonFinite;
const NESTED = KIND.array | KIND.object;
const FAMILIES = Object.entries({
  numbers: NUMBER,
  strings: KIND.string,
  booleans: KIND.boolean,
  arrays: KIND.array,
  objects: KIND.object,
});

function familiesOf(kinds: number): string[] {
  // "NaN" is a number among numbers, and a string anywhere else.
  const all = kinds & KIND.quotedNonFinite && !(kinds & NUMBER) ? kinds | KIND.string : kinds;
  return FAMILIES.filter(([, bits]) => all & bits).map(([family]) => family);
}

function grouped<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>(items.map((item) => [keyOf(item), []]));
  for (const item of items) groups.get(keyOf(item))?.push(item);
  return [...groups.values()];
}

const kindsOf = (all: readonly Sighting[]): number => all.reduce((kinds, { shape }) => kinds | shape.kinds, 0);

export function inferFields(roots: readonly Sighting[], options: InferOptions): Field[] {
  let keys = 0;

  /** Keys that differ only in case are one column, unless some object has both. */
  const fieldsOf = (objects: readonly Sighting[], parents: readonly string[]): Field[] => {
    const members = objects.flatMap(({ file, shape }) => shape.members.map((member) => ({ file, shape: member })));
    return grouped(members, ({ shape }) => shape.name.toLowerCase())
      .flatMap((alike) => (alike.some(({ shape }) => shape.twin) ? grouped(alike, ({ shape }) => shape.name) : [alike]))
      .map((values) => {
        const [{ file, shape }] = values;
        if (++keys > MAX_KEYS) throw errorAt('LIMIT_EXCEEDED', { file }, TOO_MANY_KEYS);
        return { name: shape.name, type: typeOf(values, [...parents, shape.name]), nullable: true };
      })
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  };

  const typeOf = (values: readonly Sighting[], path: readonly string[]): DataType => {
    const kinds = kindsOf(values);
    if (options.primitivesAsString && !(kinds & NESTED)) return types.STRING;
    if (familiesOf(kinds).length > 1) return mixedType(values, path.join('.'));
    if (kinds & NUMBER) return numberType(values, path.join('.'), options.prefersDecimal);
    if (kinds === KIND.array) {
      const elements = values.flatMap(({ file, shape }) => (shape.element ? [{ file, shape: shape.element }] : []));
      return types.array(typeOf(elements, path));
    }
    const fields = fieldsOf(values, path);
    if (fields.length > 0) return { kind: 'struct', fields };
    return kinds === KIND.boolean ? types.BOOLEAN : types.STRING;
  };

  return fieldsOf(roots, []);
}

/** A file that mixes kinds of value is taken at its word. Files that only disagree with each other are a conflict. */
function mixedType(values: readonly Sighting[], column: string): DataType {
  const files = grouped(values, ({ file }) => file)
    .map((parts) => ({ file: parts[0].file, families: familiesOf(kindsOf(parts)) }))
    .filter(({ families }) => families.length > 0);
  const mixed = files.find(({ families }) => families.length > 1);
  if (mixed) {
    notice(
      `${mixed.file}: the column ${quoted(column)} holds ${mixed.families.join(' and ')}, so it is read as STRING.`,
    );
    return types.STRING;
  }
  const [first] = files;
  const other = files.find(({ families }) => families[0] !== first.families[0]) ?? first;
  const problem = `it holds ${other.families[0]} here, but ${first.families[0]} in ${first.file}.`;
  throw errorAt('SCHEMA_CONFLICT', { file: other.file, column }, `${problem} Give a schema: STRING holds any value.`);
}

function numberType(values: readonly Sighting[], column: string, prefersDecimal: boolean): DataType {
  const kinds = kindsOf(values);
  if ((kinds & ~(KIND.integer | KIND.long)) === 0) return types.BIGINT;
  const most = (size: 'digits' | 'scale'): number => values.reduce((top, { shape }) => Math.max(top, shape[size]), 0);
  const scale = most('scale');
  // Spark gives a BIGINT twenty digits.
  const precision = Math.max(most('digits'), kinds & (KIND.integer | KIND.long) ? 20 : scale > 0 ? 0 : 1) + scale;
  const long = values.find(({ shape }) => shape.kinds & (KIND.long | KIND.huge));
  if (!long && !prefersDecimal) return types.DOUBLE;
  if (most('digits') + scale <= types.MAX_PRECISION && !(kinds & (KIND.nonFinite | KIND.quotedNonFinite)))
    return types.decimal(Math.min(precision, types.MAX_PRECISION), scale);
  const problem = `no DECIMAL holds the numbers of the column ${quoted(column)}, so they are rounded to DOUBLE`;
  notice(`Warning: ${(long ?? values[0]).file}: ${problem}. To keep every digit, give a schema that has it as STRING.`);
  return types.DOUBLE;
}
