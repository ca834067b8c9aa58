// An Arrow schema as plain data: each column's type in Sluice, and how its values are stored.
import type { DataType } from '../../src/types/data-type.js';
import * as types from '../../src/types/data-type.js';
import type { Nanoseconds } from '../columnar/nanoseconds.js';
import type { FlatTable } from './flat-table.js';

export const MAX_DEPTH = 100;

/** A number of `width` bytes. Multiplying by `factor` and dividing by `divisor` gives Sluice's unit. */
export interface NumberStorage {
  readonly kind: 'signed' | 'unsigned' | 'float';
  readonly width: number;
  readonly factor?: number;
  readonly divisor?: number;
  /** Whether a remainder is dropped, rather than refused. */
  readonly truncates?: boolean;
}

export type Storage =
  | NumberStorage
  | { readonly kind: 'null' | 'bits' | 'views' | 'struct' }
  /** `width` is that of an offset, or for `fixed` the length of each value. */
  | { readonly kind: 'offsets' | 'fixed'; readonly width: number }
  /** A time of day, of whose digits `digits` are a fraction of a second. */
  | { readonly kind: 'time'; readonly width: number; readonly digits: number }
  | { readonly kind: 'dictionary'; readonly id: number; readonly codes: NumberStorage; readonly values: ArrowColumn }
  | { readonly kind: 'refused' };

export interface ArrowColumn {
  readonly name: string;
  readonly type: DataType;
  readonly storage: Storage;
  /** How many buffers it has in a record batch, without those of its children and those that views point into. */
  readonly buffers: number;
  readonly children: readonly ArrowColumn[];
  /** A type in it that Sluice has none for, and shows as BINARY. */
  readonly refused?: string;
}

type Form = Pick<ArrowColumn, 'type' | 'storage' | 'buffers' | 'refused'>;

/** By width. An unsigned integer needs the next one. */
const INTEGERS = [types.TINYINT, types.SMALLINT, types.INT, types.BIGINT, types.decimal(20, 0)];
/** From seconds, milliseconds, microseconds and nanoseconds. */
const TO_MICROS = [{ factor: 1e6 }, { factor: 1e3 }, {}, { divisor: 1e3 }];
const MILLIS_PER_DAY = 86_400_000;

const form = (type: DataType, storage: Storage, buffers: number = 2): Form => ({ type, storage, buffers });
const signed = (type: DataType, width: number, unit: object = {}): Form =>
  form(type, { kind: 'signed', width, ...unit });
const refuse = (refused: string, buffers: number = 2): Form => ({
  ...form(types.BINARY, { kind: 'refused' }, buffers),
  refused: `of Arrow's type ${refused}`,
});

function pick<T>(choices: readonly T[], index: number): T {
  if (!(index in choices)) throw new RangeError('a type is described wrongly');
  return choices[index];
}

function integerForm(details: FlatTable): Form {
  const [width, isSigned] = [details.integer(0, 4) / 8, details.integer(1, 1) !== 0];
  const rank = pick([0, 1, 2, 3], Math.log2(width));
  return form(INTEGERS[isSigned ? rank : rank + 1], { kind: isSigned ? 'signed' : 'unsigned', width });
}

function decimalForm(details: FlatTable): Form {
  const [precision, scale, bits] = [details.integer(0, 4), details.integer(1, 4), details.integer(2, 4, 128)];
  const fits = precision > 0 && precision <= types.MAX_PRECISION && scale >= 0 && scale <= precision;
  if (!fits || ![32, 64, 128].includes(bits)) return refuse(`decimal${bits}(${precision}, ${scale})`);
  return signed(types.decimal(precision, scale), bits / 8);
}

function inMicros(type: DataType, unit: number, nanoseconds: Nanoseconds): Form {
  const scaling = pick(TO_MICROS, unit);
  if ('divisor' in scaling && nanoseconds === 'bigint') return signed(types.BIGINT, 8);
  return signed(type, 8, { ...scaling, truncates: nanoseconds === 'truncate' });
}

function timeForm(details: FlatTable): Form {
  const digits = pick([0, 3, 6, 9], details.integer(0, 2, 1));
  return form(types.STRING, { kind: 'time', width: digits < 6 ? 4 : 8, digits });
}

function fixed(details: FlatTable): Storage {
  const width = details.integer(0, 4);
  if (width < 0) throw new RangeError('a size is negative');
  return { kind: 'fixed', width };
}

function listOf(children: readonly ArrowColumn[]): DataType {
  if (children.length !== 1) throw new RangeError('a list has no single type');
  return types.array(children[0].type);
}

function mapOf(children: readonly ArrowColumn[]): DataType {
  const { element } = listOf(children) as types.ArrayType;
  if (element.kind !== 'struct' || element.fields.length !== 2) throw new RangeError('a map has no keys and values');
  return { kind: 'map', key: element.fields[0].type, value: element.fields[1].type };
}

type FormOf = (details: FlatTable, children: readonly ArrowColumn[], nanoseconds: Nanoseconds) => Form;

/** By the type's number in Schema.fbs. */
const FORMS: Readonly<Record<number, FormOf | undefined>> = {
  1: () => form(types.VOID, { kind: 'null' }, 0),
  2: integerForm,
  3: (details) => {
    const width = pick([2, 4, 8], details.integer(0, 2));
    return form(width === 8 ? types.DOUBLE : types.FLOAT, { kind: 'float', width });
  },
  4: () => form(types.BINARY, { kind: 'offsets', width: 4 }, 3),
  5: () => form(types.STRING, { kind: 'offsets', width: 4 }, 3),
  6: () => form(types.BOOLEAN, { kind: 'bits' }),
  7: decimalForm,
  8: (details) =>
    details.integer(0, 2, 1) === 0 ? signed(types.DATE, 4) : signed(types.DATE, 8, { divisor: MILLIS_PER_DAY }),
  9: timeForm,
  10: (details, _, nanoseconds) =>
    inMicros(details.text(1) === '' ? types.TIMESTAMP_NTZ : types.TIMESTAMP, details.integer(0, 2), nanoseconds),
  11: (details) =>
    details.integer(0, 2) === 0 ? signed(types.interval('year', 'month'), 4) : refuse('interval with days'),
  12: (_, children) => form(listOf(children), { kind: 'offsets', width: 4 }),
  13: (_, children) => form(types.struct(children.map(({ name, type }) => [name, type])), { kind: 'struct' }, 1),
  14: (details) => refuse('union', details.integer(0, 2) === 0 ? 1 : 2),
  15: (details) => form(types.BINARY, fixed(details)),
  16: (details, children) => form(listOf(children), fixed(details), 1),
  17: (_, children) => form(mapOf(children), { kind: 'offsets', width: 4 }),
  18: (details, _, nanoseconds) => inMicros(types.interval('day', 'second'), details.integer(0, 2, 1), nanoseconds),
  19: () => form(types.BINARY, { kind: 'offsets', width: 8 }, 3),
  20: () => form(types.STRING, { kind: 'offsets', width: 8 }, 3),
  21: (_, children) => form(listOf(children), { kind: 'offsets', width: 8 }),
  22: () => refuse('run-end encoded', 0),
  23: () => form(types.BINARY, { kind: 'views' }),
  24: () => form(types.STRING, { kind: 'views' }),
  25: () => refuse('list view', 3),
  26: () => refuse('large list view', 3),
};

export function columnsOf(schema: FlatTable, nanoseconds: Nanoseconds): ArrowColumn[] {
  if (schema.integer(0, 2) !== 0) throw new RangeError('its numbers are big-endian');
  // Tables can be shared, so a few damaged bytes could stand for any number of columns.
  let allowance = 16 * schema.size;
  const columnOf = (field: FlatTable, depth: number): ArrowColumn => {
    const name = field.text(0);
    if ((allowance -= 16 + name.length) < 0) throw new RangeError('its schema refers to itself');
    if (depth > MAX_DEPTH) throw new RangeError(`its types are nested more than ${MAX_DEPTH} deep`);
    const children = field.tables(5).map((child) => columnOf(child, depth + 1));
    const own = FORMS[field.integer(2, 1)]?.(field.requiredTable(3), children, nanoseconds);
    if (!own) throw new RangeError('a type is unknown');
    const values = { name, children, refused: children.find(({ refused }) => refused)?.refused, ...own };
    const encoding = field.table(4);
    if (!encoding) return values;
    const index = encoding.table(1);
    const codes = (index ? integerForm(index) : signed(types.INT, 4)).storage as NumberStorage;
    const storage = { kind: 'dictionary', id: encoding.integer(0, 8), codes, values } as const;
    return { ...values, storage, buffers: 2, children: [] };
  };
  return schema.tables(1).map((field) => columnOf(field, 1));
}
