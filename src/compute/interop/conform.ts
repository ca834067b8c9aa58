// Gives Arrow data that a user has made the types that were declared for it.
import type { RecordBatch, Table } from 'apache-arrow';
import { quoted, SluiceError } from '../../errors.js';
import { widerType } from '../../types/coercion.js';
import {
  type DataType,
  elementType,
  type Field,
  isCollection,
  isFloating,
  isIntegral,
  isNumeric,
  sameName,
  sameType,
  scaleOf,
  sqlName,
  typeName,
} from '../../types/data-type.js';
import { type Batch, nullVector, type Vector } from '../batch.js';
import { countBits, isValid } from '../bitmap.js';
import { castKernel } from '../cast.js';
import { memoized } from '../codegen/memoized.js';
import { compileUnary } from '../evaluate.js';
import { UTC } from '../time/zone.js';
import { fromArrowRows } from './from-arrow.js';

const castOf = memoized(
  (from, to) => `${typeName(from)} ${typeName(to)}`,
  (from: DataType, to: DataType) => compileUnary(from, to, castKernel(from, to, UTC, 'ansi')),
);

/** Arrow makes doubles of JavaScript's numbers, so numbers convert, as long as no value changes. */
export function conformed(source: Vector, { name, type, nullable }: Field, owner: string): Vector {
  const fail = (problem: string): SluiceError =>
    new SluiceError(
      'DATATYPE_MISMATCH',
      `${owner} has ${problem} for ${quoted(name)}, which is declared ${sqlName(type)}${nullable ? '' : ' NOT NULL'}.`,
      { place: { column: name } },
    );
  if (!nullable && source.validity && countBits(source.validity, source.length) < source.length) throw fail('a null');
  if (sameType(source.type, type)) return source;
  if (!isConvertible(source.type, type)) throw fail(sqlName(source.type));
  const isFractional =
    isIntegral(type) &&
    isFloating(source.type) &&
    source.values.some((value, row) => value % 1 !== 0 && isValid(source.validity, row));
  if (isFractional) throw fail('a fraction');
  return source.type.kind === 'void' ? nullVector(type, source.length) : castOf(source.type, type)(source);
}

function isConvertible(from: DataType, to: DataType): boolean {
  if (isCollection(from) && isCollection(to))
    return from.kind === to.kind && isConvertible(elementType(from), elementType(to));
  if (from.kind === 'struct' && to.kind === 'struct') {
    return (
      from.fields.length === to.fields.length &&
      from.fields.every(
        ({ name, type }, index) => sameName(name, to.fields[index].name) && isConvertible(type, to.fields[index].type),
      )
    );
  }
  return (
    from.kind === 'void' ||
    (isIntegral(to) ? isNumeric(from) && scaleOf(from) === 0 : widerType(from, to) !== undefined)
  );
}

/** The declared columns, found by name. */
export function conformedRows(rows: Table | RecordBatch, fields: readonly Field[], owner: string): Batch {
  const { length, columns } = fromArrowRows(rows);
  const names = rows.schema.fields.map(({ name }) => name);
  const positions = fields.map(({ name }, index) =>
    names[index] === name ? index : names.findIndex((other) => sameName(other, name)),
  );
  if (names.length !== fields.length || positions.includes(-1)) {
    throw new SluiceError(
      'NUM_COLUMNS_MISMATCH',
      `${owner} has the columns ${names.join(', ')}, but the schema has ${fields.map(({ name }) => name).join(', ')}.`,
    );
  }
  return { length, columns: fields.map((field, index) => conformed(columns[positions[index]], field, owner)) };
}
