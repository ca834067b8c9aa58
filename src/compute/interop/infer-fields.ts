// Finds the schema of rows of JavaScript values, from all of them.

import { inspect } from 'node:util';
import { invalidArgument } from '../../arguments.js';
import { SluiceError } from '../../errors.js';
import { widerType } from '../../types/coercion.js';
import {
  array,
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DOUBLE,
  type Field,
  INT,
  STRING,
  TIMESTAMP,
  VOID,
} from '../../types/data-type.js';
import { fitsBits } from '../exact.js';
import { isValidDate } from './values.js';
/** A whole number is an INT, or a BIGINT if it is too large for that; any other number is a DOUBLE. */
export function flatTypeOf(value: unknown): DataType | undefined {
  if (value === null) return VOID;
  if (typeof value === 'boolean') return BOOLEAN;
  if (typeof value === 'string') return STRING;
  if (typeof value === 'bigint') return fitsBits(value, 64) ? BIGINT : undefined;
  if (typeof value === 'number')
    return !Number.isSafeInteger(value) || Object.is(value, -0) ? DOUBLE : fitsBits(value, 32) ? INT : BIGINT;
  return isValidDate(value) ? TIMESTAMP : value instanceof Uint8Array ? BINARY : undefined;
}

/** A value, and the row that it is in. */
type Cell = readonly [value: unknown, row: number];

function shapeOf(value: unknown): 'array' | 'map' | 'struct' | undefined {
  if (Array.isArray(value)) return 'array';
  if (value instanceof Map) return 'map';
  const isOther =
    typeof value !== 'object' ||
    value instanceof Date ||
    ArrayBuffer.isView(value) ||
    value instanceof Set ||
    value instanceof Promise;
  return isOther ? undefined : 'struct';
}

function typeOfAll(given: readonly Cell[], name: string): DataType {
  const cells = given.filter(([value]) => value !== null && value !== undefined);
  const shape = cells.length > 0 ? shapeOf(cells[0][0]) : undefined;
  let type: DataType = VOID;
  for (const [value, row] of cells) {
    const own = shape ? undefined : flatTypeOf(value);
    const wider: DataType | undefined = own && widerType(type, own);
    if (shape ? shapeOf(value) !== shape : !wider) {
      const earlier =
        value === cells[0][0]
          ? 'is no value that a column can hold'
          : `does not go with ${inspect(cells[0][0], { depth: 0 })} in row ${cells[0][1]}`;
      throw new SluiceError(
        'INVALID_ARGUMENT',
        `Row ${row} has ${inspect(value, { depth: 0 })} for ${name}, which ${earlier}.`,
        { place: { column: name } },
      );
    }
    type = wider ?? type;
  }
  const inner = (parts: (value: never) => Iterable<unknown>): DataType =>
    typeOfAll(
      cells.flatMap(([value, row]) => Array.from(parts(value as never), (part): Cell => [part, row])),
      name,
    );
  if (shape === 'array') return array(inner((list: unknown[]) => list));
  if (shape === 'map')
    return {
      kind: 'map',
      key: inner((map: Map<unknown, unknown>) => map.keys()),
      value: inner((map: Map<unknown, unknown>) => map.values()),
    };
  return shape === 'struct' ? { kind: 'struct', fields: fieldsOfAll(cells, `${name}.`) } : type;
}

/** In order of first appearance. Those of tuples are `_1`, `_2` and so on. */
function fieldsOfAll(records: readonly Cell[], prefix: string): Field[] {
  const columns = new Map<string, Cell[]>();
  for (const [record, row] of records) {
    for (const [key, value] of Object.entries(record as object)) {
      const name = Array.isArray(record) ? `_${Number(key) + 1}` : key;
      if (!columns.has(name)) columns.set(name, []);
      columns.get(name)?.push([value, row]);
    }
  }
  return Array.from(columns, ([name, cells]) => ({ name, type: typeOfAll(cells, prefix + name), nullable: true }));
}

export function inferFields(rows: readonly unknown[]): Field[] {
  if (rows.length === 0)
    throw new SluiceError(
      'INVALID_SCHEMA',
      "With no rows, createDataFrame needs a schema such as 'zone INT, total DOUBLE'.",
    );
  const shape = shapeOf(rows[0]) === 'array' ? 'array' : 'struct';
  const wrong = rows.findIndex((row) => row === null || shapeOf(row) !== shape);
  if (wrong >= 0)
    throw invalidArgument(
      `Row ${wrong}`,
      wrong === 0 ? 'a tuple or an object' : 'of the same kind as row 0',
      rows[wrong],
    );
  return fieldsOfAll(
    rows.map((row, index) => [row, index]),
    '',
  );
}
