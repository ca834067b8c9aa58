// Functions that make several rows of one. Each computes a collection, and the plan makes a row of every element.

import { identity, onDataOrNull } from '../../compute/codegen/kernels.js';
import type { Datum } from '../../compute/datum.js';
import { SluiceError } from '../../errors.js';
import { array, type DataType, isCollection, sameType, struct, VOID } from '../../types/data-type.js';
import { type Declared, generator, type GeneratorFunction } from '../definition.js';
import { checkedLength } from './entries.js';

function unnesting(
  shape: Pick<GeneratorFunction, 'position' | 'spreads' | 'outer'>,
): Declared<GeneratorFunction, ['collection: any'], 'any', 'always'> {
  const accepts = (type: DataType): boolean =>
    shape.spreads ? type.kind === 'array' && type.element.kind === 'struct' : isCollection(type);
  return generator({
    takes: ['collection: any'],
    gives: 'any',
    ...shape,
    resolve: ([{ type }]) => (accepts(type) ? { result: type } : undefined),
    kernel: () => identity,
  });
}

/**
 * A row for each element of an array, in the column `col`, or for each entry of a map, in `key` and `value`.
 * @example SELECT id, explode(tags) FROM VALUES (1, array('a', 'b')), (2, array()) AS t(id, tags)
 */
export const explode = unnesting({});

/**
 * As `explode`, but an empty or null collection gives one row of nulls.
 * @example SELECT id, explode_outer(tags) FROM VALUES (1, array('a', 'b')), (2, array()) AS t(id, tags)
 */
export const explode_outer = unnesting({ outer: true });

/**
 * As `explode`, with the position from 0 in a first column, `pos`.
 * @example SELECT posexplode(tags) FROM VALUES (array('a', 'b')) AS t(tags)
 */
export const posexplode = unnesting({ position: true });

/**
 * As `posexplode`, but an empty or null collection gives one row of nulls.
 * @example SELECT id, posexplode_outer(tags) FROM VALUES (1, array('a')), (2, NULL) AS t(id, tags)
 */
export const posexplode_outer = unnesting({ position: true, outer: true });

/**
 * A row for each struct in an array, with a column for each field.
 * @example SELECT inline(items) FROM VALUES (array(named_struct('sku', 'a', 'n', 2), named_struct('sku', 'b', 'n', 1))) AS t(items)
 */
export const inline = unnesting({ spreads: true });

/**
 * As `inline`, but an empty or null array gives one row of nulls.
 * @example SELECT id, inline_outer(items) FROM VALUES (1, array(named_struct('sku', 'a', 'n', 2))), (2, NULL) AS t(id, items)
 */
export const inline_outer = unnesting({ spreads: true, outer: true });

/** The type that all the values of one column have, other than NULLs. */
function columnType(types: readonly DataType[]): DataType | undefined {
  const known = types.filter(({ kind }) => kind !== 'void');
  return known.every((type) => sameType(type, known[0])) ? (known.at(0) ?? VOID) : undefined;
}

/**
 * Lays the values out in so many rows, filling one after another. The columns are `col0`, `col1` and so on.
 * @example SELECT stack(2, 'fare', fare, 'tip', tip) FROM VALUES (12, 3) AS t(fare, tip)
 */
export const stack = generator({
  takes: ['rows: int constant', 'first: any', '...others: any'],
  gives: 'any',
  spreads: true,
  resolve: ([rows, ...values]) => {
    if (typeof rows.value !== 'number' || rows.value < 1)
      throw new SluiceError('DATATYPE_MISMATCH', 'The first argument of stack is a number of rows. Make it 1 or more.');
    const width = Math.ceil(values.length / checkedLength(rows.value, 'stack'));
    const columns = Array.from({ length: width }, (_, column) =>
      columnType(values.filter((_, at) => at % width === column).map(({ type }) => type)),
    );
    if (!columns.every((type) => type !== undefined)) return undefined;
    return {
      parameters: [rows.type, ...values.map((_, at) => columns[at % width])],
      result: array(struct(columns.map((type, column) => [`col${column}`, type]))),
    };
  },
  kernel: () =>
    onDataOrNull((rows: number, ...values: Datum[]) => {
      const width = Math.ceil(values.length / rows);
      return Array.from({ length: rows }, (_, row) =>
        Array.from({ length: width }, (_, column) => values[row * width + column] ?? null),
      );
    }),
});
