// Rows as the text that `sluice sql` prints.
import type { Batch } from '../src/compute/batch.js';
import { ByteBuffer } from '../src/compute/bytes.js';
import { vectorOf } from '../src/compute/datum.js';
import { parseOptions } from '../src/options.js';
import type { TextFormats } from '../src/plan/connector.js';
import { type Field, STRING } from '../src/types/data-type.js';
import { CSV_OPTIONS, dialectOf, LF } from './csv/dialect.js';
import { refuseNonText, RowWriter } from './csv/row-writer.js';
import { jsonEncoder } from './json/encode.js';

export const textFormats: TextFormats = {
  json(fields, zone) {
    const encode = jsonEncoder(fields, zone, '\n');
    return { lines: (batch) => encode(batch).values as Uint8Array };
  },

  csv(fields, zone) {
    refuseNonText(fields);
    const linesOf = (own: readonly Field[]): ((batch: Batch) => Uint8Array) => {
      const writer = new RowWriter(own, dialectOf(parseOptions('csv', {}, CSV_OPTIONS)), zone);
      return (batch) => {
        const out = new ByteBuffer();
        writer.write(batch, out, () => out.appendByte(LF));
        return out.view();
      };
    };
    const names = { length: 1, columns: fields.map(({ name }) => vectorOf(STRING, [name])) };
    return { header: linesOf(fields.map((field) => ({ ...field, type: STRING })))(names), lines: linesOf(fields) };
  },
};
