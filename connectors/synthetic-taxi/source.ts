// Seeded taxi trips. A row depends only on the options and its number, so any number of threads makes the same rows.
import { pieces } from '../../src/compute/batch.js';
import { encodeText } from '../../src/compute/bytes.js';
import { vectorOf } from '../../src/compute/datum.js';
import { parseDate } from '../../src/compute/text/parse-time.js';
import { daysFromCivil } from '../../src/compute/time/calendar.js';
import { SluiceError } from '../../src/errors.js';
import { choice, type Option, parseOptions, wholeNumber } from '../../src/options.js';
import type { Source } from '../../src/plan/connector.js';
import { FIELDS, tripMaker, type TripOptions } from './trips.js';

const firstDay: Option<number> = {
  fallback: daysFromCivil(2020, 1, 1),
  expected: 'a date from 1900 to 2099, such as 2020-01-01',
  parse: (text) => (/^(19|20)\d\d-\d\d-\d\d$/.test(text) ? parseDate(encodeText(text), 0, text.length) : undefined),
};

const OPTIONS = {
  service: choice('yellow', 'green'),
  rows: wholeNumber(100_000, 0, 1e12),
  seed: wholeNumber(1, 0, 2 ** 30),
  from: firstDay,
  days: wholeNumber(31, 1, 36_500),
};

/** About what a row takes as CSV. */
const ROW_BYTES = 100;

/** Trips are made as objects, which should be gone before the next garbage collection. */
const MAX_BATCH_ROWS = 4096;

export const syntheticTaxiSource: Source<TripOptions, TripOptions & { first: number; count: number }> = {
  open({ format, paths, options, fields }) {
    if (paths.length > 0 || fields)
      throw new SluiceError('INVALID_ARGUMENT', `${format} takes neither a path nor a schema.`);
    const handle = parseOptions(format, options, OPTIONS);
    const { service, rows } = handle;
    return {
      format,
      label: service,
      fields: FIELDS[service],
      bytes: rows * ROW_BYTES,
      expansion: 1,
      maxParts: rows,
      handle,
    };
  },

  split(options, _, count) {
    const startOf = (part: number): number => Math.floor((options.rows * part) / count);
    return Array.from({ length: count }, (_, part) => ({
      ...options,
      first: startOf(part),
      count: startOf(part + 1) - startOf(part),
    }));
  },

  *read(part, { fields }, context) {
    const makeTrip = tripMaker(part);
    for (const [start, length] of pieces(part.count, Math.min(context.settings.batchRows, MAX_BATCH_ROWS))) {
      const trips = Array.from({ length }, (_, row) => makeTrip(part.first + start + row));
      const columns = fields.map(({ name, type }) => {
        const key = name.replace(/^.pep_/, '');
        return vectorOf(
          type,
          trips.map((trip) => trip[key]),
        );
      });
      context.advance(length * ROW_BYTES);
      yield { length, columns };
    }
  },
};
