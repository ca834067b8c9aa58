import { Option } from 'commander';
import { CATCH_UPS, type Schedule } from '../schedule/records.js';
import { type CommonFlags, parseMillis, parseWholeNumber, sessionFlags } from './common-flags.js';

/** Lengths of time are milliseconds. */
export interface ScheduleFlags extends CommonFlags {
  readonly cron?: string;
  readonly timezone?: string;
  readonly name?: string;
  readonly retries?: number;
  readonly retryDelay?: number;
  readonly timeout?: number;
  readonly catchUp?: Schedule['catchUp'];
  readonly from?: string;
  readonly to?: string;
}

export const SCHEDULE_DEFAULTS = { timezone: 'UTC', retries: 2, retryDelay: 30_000, catchUp: 'all' } as const;

// The defaults are not Commander's, so that a flag before the job's name is not undone by the default after it.
export function scheduleFlags(): Option[] {
  const { timezone, retries, retryDelay, catchUp } = SCHEDULE_DEFAULTS;
  return [
    new Option('--cron <pattern>', 'minute, hour, day, month and weekday, with seconds first if there are six'),
    new Option('--timezone <zone>', `whose clock the pattern is for (default: ${timezone})`),
    new Option(
      '--name <name>',
      "what its history is kept under (default: the job's name); with a file, the one to run",
    ),
    new Option('--retries <count>', `further attempts after a failure (default: ${retries})`).argParser(
      parseWholeNumber,
    ),
    new Option(
      '--retry-delay <time>',
      `the first wait, which then doubles (default: "${retryDelay / 1000} seconds")`,
    ).argParser(parseMillis),
    new Option('--timeout <time>', 'how long an attempt may take, such as "2 hours"').argParser(parseMillis),
    new Option('--catch-up <policy>', `which missed intervals are run (default: ${catchUp})`).choices(CATCH_UPS),
    ...sessionFlags(),
  ];
}

export function rangeFlags(): Option[] {
  return [
    new Option('--from <date>', "the first day, or a time, on the schedule's clock"),
    new Option('--to <date>', 'the last day, or a time that intervals must start before'),
  ];
}
