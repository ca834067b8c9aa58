import { expect } from 'vitest';
import { datumAt, vectorOf } from '../../src/compute/datum.js';
import { findZone } from '../../src/compute/time/zone.js';
import { parseFields } from '../../src/types/ddl.js';

/** Lays messages end to end, with `between` after each, as a broker's framing would lie. */
export function pack(values, between = '') {
  const [starts, ends] = [new Int32Array(values.length).fill(-1), new Int32Array(values.length)];
  const parts = [];
  let at = 0;
  values.forEach((value, index) => {
    if (value === null) return;
    parts.push(Buffer.from(value), Buffer.from(between));
    starts[index] = at;
    ends[index] = at + parts.at(-2).length;
    at = ends[index] + parts.at(-1).length;
  });
  return { bytes: new Uint8Array(Buffer.concat(parts)), count: values.length, starts, ends };
}

/** A function from messages to their rows. A bad message gives its reason instead. */
export function decoding(format, schema, { wanted, zone = 'UTC' } = {}) {
  const fields = typeof schema === 'string' ? parseFields(schema) : schema;
  const decode = format.decoder(fields, wanted ?? [...fields.keys()], findZone(zone));
  return (values, between) => {
    const { columns, bad } = decode(pack(values, between));
    const rows = values.map((_, row) => columns.map((column) => datumAt(column, row)));
    for (const { index, reason } of bad) rows[index] = reason;
    return rows;
  };
}

export function batchOf(fields, rows) {
  const columns = fields.map(({ type }, index) =>
    vectorOf(
      type,
      rows.map((row) => row[index]),
    ),
  );
  return { length: rows.length, columns };
}

export function encoded(format, schema, rows, zone = 'UTC') {
  const fields = typeof schema === 'string' ? parseFields(schema) : schema;
  const text = format.encoder(fields, findZone(zone))(batchOf(fields, rows));
  return rows.map((_, row) => datumAt(text, row));
}

export const micros = (iso) => Date.parse(iso) * 1000;

/** As `failure`, for code that is imported from source and so has an error class of its own. */
export async function refusal(action, code, message) {
  await expect(Promise.resolve().then(action)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
}
