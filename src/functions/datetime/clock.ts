// The time of the query, which is the same for all its rows. On a stream it is the time of the batch.
import { encodeText, Span } from '../../compute/bytes.js';
import { castKernel } from '../../compute/cast.js';
import { inline } from '../../compute/codegen/kernels.js';
import { TIMESTAMP } from '../../types/data-type.js';
import { type Declared, scalar, type ScalarFunction } from '../definition.js';

function clockAs<const Gives extends string>(gives: Gives): Declared<ScalarFunction, [], Gives, 'never'> {
  return scalar({
    takes: [],
    gives,
    nulls: 'never',
    reads: ['clock'],
    kernel: ({ result, zone }) => castKernel(TIMESTAMP, result, zone, 'ansi'),
  });
}

/** The time at which the query started. On a stream it is read again for each batch. */
export const current_timestamp = clockAs('timestamp');

/** The same as `current_timestamp`. */
export const now = current_timestamp;

/** The date of `current_timestamp` in the session's time zone. */
export const current_date = { ...clockAs('date'), display: (): string => 'current_date()' };

/** The same as `current_date`. */
export const curdate = current_date;

/** What the session's wall clock shows at `current_timestamp`. */
export const localtimestamp = clockAs('timestamp_ntz');

/**
 * The session's time zone.
 * @example current_timezone()
 */
export const current_timezone = scalar({
  takes: [],
  gives: 'string',
  nulls: 'never',
  kernel: ({ zone }) => inline((_, program) => program.bind(new Span(encodeText(zone.id)))),
});
