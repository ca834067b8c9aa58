// Infers the type of a JSON text.

import { encodeText, Span } from '../../compute/bytes.js';
import { onData } from '../../compute/codegen/kernels.js';
import { fitsBits } from '../../compute/exact.js';
import { quoted, SluiceError } from '../../errors.js';
import { widerType } from '../../types/coercion.js';
import {
  array,
  BIGINT,
  BOOLEAN,
  type DataType,
  decimal,
  DOUBLE,
  isNumeric,
  MAX_PRECISION,
  sameType,
  sqlName,
  STRING,
  struct,
  VOID,
} from '../../types/data-type.js';
import { scalar } from '../definition.js';
import { JsonCursor, type Token } from './cursor.js';

type Member = readonly [name: string, type: DataType];

/** Sorted by name. The types of a name that comes several times are merged. */
function structOf(members: readonly Member[]): DataType {
  const types = new Map<string, DataType>();
  for (const [name, type] of members) types.set(name, merged(types.get(name) ?? VOID, type));
  return struct([...types].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A type that holds both. STRING holds any JSON. */
function merged(a: DataType, b: DataType): DataType {
  if (a.kind === 'void' || b.kind === 'void' || sameType(a, b)) return a.kind === 'void' ? b : a;
  if (a.kind === 'array' && b.kind === 'array') return array(merged(a.element, b.element));
  if (a.kind === 'struct' && b.kind === 'struct')
    return structOf([...a.fields, ...b.fields].map(({ name, type }) => [name, type]));
  return isNumeric(a) && isNumeric(b) ? (widerType(a, b) as DataType) : STRING;
}

function integerType(text: string): DataType {
  const digits = text.replace('-', '').length;
  if (digits > MAX_PRECISION) return DOUBLE;
  return fitsBits(BigInt(text), 64) ? BIGINT : decimal(digits, 0);
}

function typeOf(cursor: JsonCursor, token: Token): DataType {
  switch (token) {
    case 'object': {
      const members: Member[] = [];
      while (cursor.nextMember()) members.push([cursor.text(), typeOf(cursor, cursor.value())]);
      return structOf(members);
    }
    case 'array': {
      let element: DataType = VOID;
      while (cursor.nextElement()) element = merged(element, typeOf(cursor, cursor.value()));
      return array(element);
    }
    case 'integer':
      return integerType(cursor.text());
    case 'float':
    case 'nonfinite':
      return DOUBLE;
    case 'true':
    case 'false':
      return BOOLEAN;
    case 'string':
      return cursor.text() === '' ? VOID : STRING;
    case 'null':
      return VOID;
  }
}

/** An object with no keys says nothing, and DDL has no way to write it. */
function isBlank(type: DataType): boolean {
  if (type.kind === 'array') return isBlank(type.element);
  return type.kind === 'struct' && type.fields.every((field) => isBlank(field.type));
}

function ddlOf(type: DataType): string {
  if (type.kind === 'array') return `ARRAY<${ddlOf(type.element)}>`;
  if (type.kind !== 'struct') return sqlName(type.kind === 'void' ? STRING : type);
  const fields = type.fields
    .filter((field) => !isBlank(field.type))
    .map(
      ({ name, type }) => `${/^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll('`', '``')}\``}: ${ddlOf(type)}`,
    );
  return `STRUCT<${fields.join(', ')}>`;
}

function schemaOf(json: string): string {
  const cursor = new JsonCursor('nonfinite numbers');
  const type = cursor.read(new Span(encodeText(json)), (first) => typeOf(cursor, first));
  if (type !== undefined) return ddlOf(type ?? VOID);
  throw new SluiceError('INVALID_ARGUMENT', `${quoted(json)} is not valid JSON. Give schema_of_json a whole sample.`);
}

/**
 * The type of a sample of JSON, as DDL that `from_json` takes.
 * @example schema_of_json('{"zone": "Soho", "fares": [9, 12.5]}')
 */
export const schema_of_json = scalar({
  takes: ['json: string constant'],
  gives: 'string',
  resolve: ([{ value }]) => (value === null ? undefined : { result: STRING }),
  kernel: () => onData(schemaOf),
});
