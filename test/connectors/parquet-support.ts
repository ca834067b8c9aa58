import fc from 'fast-check';
import { parquetSink } from '../../connectors/parquet/sink.js';
import { parquetSource } from '../../connectors/parquet/source.js';
import { datumAt } from '../../src/compute/datum.js';
import { exact } from '../../src/compute/exact.js';
import { parseSettings } from '../../src/settings.js';
import { parseFields, parseType } from '../../src/types/ddl.js';
import { freshPath } from '../support/files.js';
import { batchOf } from './support.js';

export async function writeData(schema, batches, options = {}, sink = parquetSink) {
  const [path, fields] = [freshPath(), typeof schema === 'string' ? parseFields(schema) : schema];
  const transaction = sink.begin({ path, mode: 'error', options }, fields, parseSettings(new Map()));
  const writer = await sink.writer(transaction.handle, 0, parseSettings(new Map()));
  for (const rows of batches) writer.write(batchOf(fields, rows));
  writer.finish();
  transaction.commit();
  return path;
}

/** The rows as plain data, which keeps the microseconds that `collect` drops. */
export async function readData(path, batchRows = 1000) {
  const settings = { ...parseSettings(new Map()), batchRows };
  const context = { settings, expect: () => undefined, advance: () => undefined };
  const { fields, handle } = await parquetSource.open({ paths: [path], options: {} }, context);
  const scan = { fields, positions: [...fields.keys()], predicates: [] };
  const [rows, batchLengths] = [[], []];
  for (const part of parquetSource.split(handle, scan, 1, settings)) {
    for await (const { length, columns } of parquetSource.read(part, scan, context)) {
      batchLengths.push(length);
      for (let row = 0; row < length; row++) rows.push(columns.map((column) => datumAt(column, row)));
    }
  }
  return { fields, rows, batchLengths };
}

const signed = (limit) => fc.bigInt(-limit, limit - 1n).map(exact);

export const PLAIN_DATA = {
  boolean: fc.boolean(),
  tinyint: signed(2n ** 7n),
  smallint: signed(2n ** 15n),
  int: fc.integer(),
  bigint: signed(2n ** 63n),
  float: fc.float(),
  double: fc.double(),
  'decimal(7,2)': signed(10n ** 7n - 1n),
  'decimal(18,4)': signed(10n ** 18n - 1n),
  'decimal(38,10)': signed(10n ** 38n - 1n),
  string: fc.string({ unit: 'grapheme' }),
  binary: fc.uint8Array(),
  date: signed(700_000n),
  timestamp: signed(2n ** 55n),
  timestamp_ntz: signed(2n ** 55n),
  'interval year to month': fc.integer(),
  'interval day to second': signed(2n ** 62n),
};

const NAMES = ['a', 'list', 'array', 'x_tuple', '__proto__', '`${x}`', '../"é\''];

const plain = (...names) =>
  fc.constantFrom(...names).map((name) => ({ type: parseType(name), data: PLAIN_DATA[name] }));
const few = (item) => fc.array(item, { maxLength: 3 });

function structOf(parts) {
  const fields = parts.map(({ type }, index) => ({ name: NAMES[index] ?? `c${index}`, type, nullable: true }));
  return { type: { kind: 'struct', fields }, data: fc.tuple(...parts.map(({ data }) => fc.option(data))) };
}

/** A type, with the arbitrary of its values. */
function typed(depth) {
  const simple = plain(...Object.keys(PLAIN_DATA));
  if (depth === 0) return simple;
  const inner = typed(depth - 1);
  return fc.oneof(
    simple,
    inner.map(({ type, data }) => ({ type: { kind: 'array', element: type }, data: few(fc.option(data)) })),
    fc.array(inner, { minLength: 1, maxLength: 4 }).map(structOf),
    fc.tuple(plain('int', 'string', 'date'), inner).map(([key, value]) => ({
      type: { kind: 'map', key: key.type, value: value.type },
      data: fc.uniqueArray(fc.tuple(key.data, fc.option(value.data)), { maxLength: 3, selector: ([name]) => name }),
    })),
  );
}

/** Columns of any types, with batches of their rows. */
export function tables(columns) {
  return fc
    .array(typed(4), { minLength: columns, maxLength: columns })
    .map(structOf)
    .chain(({ type, data }) =>
      few(fc.array(data, { minLength: 1 })).map((batches) => ({ fields: type.fields, batches })),
    );
}
