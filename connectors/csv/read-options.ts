import { choice, flag, type Option, parseOptions, wholeNumber } from '../../src/options.js';
import type { Options } from '../../src/plan/connector.js';
import { BAD_ROW_OPTIONS } from '../files/bad-rows.js';
import { TEXT_READ_OPTIONS } from '../files/text-file.js';
import { character, CSV_OPTIONS } from './dialect.js';

/** The value of `sep` and `skipRows` when they are not given. */
export const DETECT = -1;

const RATIO: Option<number> = {
  fallback: 1,
  expected: 'a number above 0 and at most 1',
  parse: (given) => (Number(given) > 0 && Number(given) <= 1 ? Number(given) : undefined),
};

export const READ_OPTIONS = {
  ...CSV_OPTIONS,
  ...TEXT_READ_OPTIONS,
  ...BAD_ROW_OPTIONS,
  sep: character(DETECT, 'delimiter'),
  skipRows: wholeNumber(DETECT, 0, 1e6),
  skipEmptyRows: flag(false),
  decimalMark: { ...choice<'' | '.' | ','>('.', ','), fallback: '' as const },
  ignoreLeadingWhiteSpace: flag(false),
  ignoreTrailingWhiteSpace: flag(false),
  inferSchema: flag(false),
  samplingRatio: RATIO,
  maxColumns: wholeNumber(20_480, 1, 1e6),
  multiLine: flag(true),
};

export type ReadOptions = ReturnType<typeof parseOptions<typeof READ_OPTIONS>>;

export function readOptions(given: Options): ReadOptions {
  return parseOptions('csv', given, READ_OPTIONS);
}
