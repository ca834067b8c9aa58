// The option for timestamps that are finer than Sluice's microseconds.
import { choice, type Option } from '../../src/options.js';

export type Nanoseconds = 'fail' | 'truncate' | 'bigint';

export const NANOSECONDS: Option<Nanoseconds> = choice('fail', 'truncate', 'bigint');

export const NANOSECONDS_REMEDY =
  "Set the option nanoseconds to 'truncate' to drop them, or to 'bigint' to read it as a number.";
