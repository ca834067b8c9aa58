// Timestamps as text, by a pattern.
import type { Span } from '../../compute/bytes.js';
import { calling } from '../../compute/codegen/kernels.js';
import { type Exact, multiplyExact } from '../../compute/exact.js';
import { MICROS_PER_SECOND } from '../../compute/time/calendar.js';
import { DEFAULT_PATTERN, parsePattern } from '../../compute/time/patterns/pattern.js';
import { patternWriter } from '../../compute/time/patterns/writer.js';
import { checkedTimestamp } from '../../compute/time/range.js';
import { STRING } from '../../types/data-type.js';
import { scalar, type ScalarFunction } from '../definition.js';
import { checkLiteral, prepared } from './arguments.js';

function writing(microsOf: (time: Exact) => Exact): Pick<ScalarFunction, 'resolve' | 'kernel'> {
  return {
    resolve: ([, pattern]) => {
      checkLiteral(pattern, parsePattern);
      return { result: STRING };
    },
    kernel: ({ args, zone }) => {
      const writerFor = prepared(args[1], (pattern) => patternWriter(pattern, zone));
      return calling((time: Exact, pattern: Span) => writerFor(pattern)(microsOf(time)));
    },
  };
}

/**
 * Writes a date or timestamp by a datetime pattern, in the session's time zone.
 * @example date_format(TIMESTAMP '2020-02-29 13:45:56', 'EEE d MMM yyyy, h:mm a')
 */
export const date_format = scalar({
  takes: ['timestamp: timestamp', 'format: string value'],
  gives: 'string',
  ...writing((micros) => micros),
});

/**
 * Writes the time so many seconds after the start of 1970 by a datetime pattern, in the session's time zone.
 * @example from_unixtime(1600000000)
 */
export const from_unixtime = scalar({
  takes: ['seconds: bigint', `format: string value = "${DEFAULT_PATTERN}"`],
  gives: 'string',
  ...writing((seconds) => checkedTimestamp(multiplyExact(seconds, MICROS_PER_SECOND))),
});
