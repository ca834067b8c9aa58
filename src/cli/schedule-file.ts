// A file of schedules: `{ "schedules": [{ "job": …, "cron": … }] }`, whose keys are the flags in camel case.
import { readFileSync } from 'node:fs';
import { isPlainObject } from '../arguments.js';
import { errorAt, messageOf, SluiceError } from '../errors.js';
import { choice, duration, type Option, parseOptions, text, wholeNumber } from '../options.js';
import { CATCH_UPS } from '../schedule/records.js';
import { withFile } from '../storage/io-error.js';
import type { ScheduleFlags } from './schedule-flags.js';

export interface ListedSchedule {
  readonly job: string;
  readonly params: Readonly<Record<string, unknown>>;
  readonly flags: ScheduleFlags;
}

const optional = <Value>(option: Option<Value>): Option<Value | undefined> => ({ ...option, fallback: undefined });

const millis: Option<number | undefined> = {
  ...optional(duration(0)),
  parse: (given, value) => {
    const micros = duration(0).parse(given, value);
    return micros && micros / 1000;
  },
};

function objectOf(expected: string, isItem: (item: unknown) => boolean): Option<Record<string, unknown>> {
  const parse = (_: string, value: unknown): Record<string, unknown> | undefined =>
    isPlainObject(value) && Object.values(value).every(isItem) ? value : undefined;
  return { fallback: {}, expected, secret: true, parse };
}

const word: Option<string | undefined> = {
  ...optional(text('')),
  parse: (_, value) => (typeof value === 'string' ? value : undefined),
};

const KEYS = {
  job: word,
  cron: word,
  timezone: word,
  name: word,
  params: objectOf('an object', () => true),
  conf: objectOf('an object of strings, numbers and booleans', (item) => typeof item !== 'object'),
  master: { ...word, secret: true },
  memory: word,
  retries: optional(wholeNumber(0, 0, 1000)),
  retryDelay: millis,
  timeout: millis,
  grace: millis,
  catchUp: optional(choice(...CATCH_UPS)),
};

/** Each entry is checked when it is called for, so that the caller can say which is wrong. */
export function readScheduleFile(file: string): (() => ListedSchedule)[] {
  const source = withFile(file, () => readFileSync(file, 'utf8')).replace(/^\ufeff/, '');
  let content: unknown;
  try {
    content = JSON.parse(source);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? undefined : source.slice(0, Number(position)).split('\n').length;
    // V8 may quote the text, in which there can be a password.
    throw errorAt(
      'INVALID_PARAMETER',
      { file, line },
      `this is not JSON: ${messageOf(error).replace(/, (\.\.\.)?".*| in JSON.*/s, '')}.`,
    );
  }
  const { schedules, ...others } = isPlainObject(content) ? content : {};
  if (!Array.isArray(schedules) || schedules.length === 0 || Object.keys(others).length > 0)
    throw errorAt(
      'INVALID_PARAMETER',
      { file },
      'it must be of the form { "schedules": [{ "job": "daily.ts", "cron": "0 2 * * *" }] }.',
    );
  return schedules.map((entry: unknown) => () => readEntry(entry));
}

function readEntry(entry: unknown): ListedSchedule {
  const { job, params, conf, ...flags } = parseOptions('schedule', isPlainObject(entry) ? entry : {}, KEYS);
  if (job === undefined) throw new SluiceError('INVALID_PARAMETER', 'It must be an object that names a job.');
  const given = Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined));
  return { job, params, flags: { ...given, conf: Object.entries(conf).map(([key, value]) => [key, String(value)]) } };
}
