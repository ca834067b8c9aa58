// The user's columns as numbers and as categories, and the rows in which one of them is missing.
import { type Column, DataFrame, functions as F, SluiceError } from 'sluice';
import { checkText, invalidArgument } from '../arguments.js';
import { quoted } from '../errors.js';
import { counted } from '../figures.js';

/** What to do with a row that has a null, NaN or an infinity where a value is needed. */
export type HandleInvalid = 'error' | 'skip';

/** A row of figures, as an aggregate gives. */
export type Figures = Readonly<Record<string, number>>;

/** A count of rows that comes as a number, and not as a bigint. */
export const rowCount: Column = F.count('*').cast('double');

const NUMBERS = /^(\w*int|float|double|decimal.*)$/;

/** The name as it is, also if it has a dot. */
export const named = (name: string): Column => F.col(`\`${name.replaceAll('`', '``')}\``);

/** JavaScript's 1 would be an INT. */
export const double = (value: number): Column => F.lit(value).cast('double');

/** Pairwise, so that many terms make a shallow expression. */
export function total(terms: readonly Column[]): Column {
  if (terms.length <= 1) return terms.at(0) ?? double(0);
  return total(terms.slice(0, terms.length >> 1)).plus(total(terms.slice(terms.length >> 1)));
}

/** It is null for a null. NaN is greater than all numbers. */
export const isFinite = (number: Column): Column => F.abs(number).lt(Infinity);

export function checkNames(what: string, names: unknown, least: number): string[] {
  if (!Array.isArray(names) || names.length < least)
    throw invalidArgument(`The option ${what}`, `an array of ${least > 0 ? 'one or more ' : ''}column names`, names);
  return names.map((name) => checkText(`A name in ${what}`, name));
}

export function checkHandleInvalid(given: unknown = 'error'): HandleInvalid {
  if (given === 'error' || given === 'skip') return given;
  throw invalidArgument('The option handleInvalid', "'error' or 'skip'", given);
}

export function checkFrame(frame: unknown): DataFrame {
  if (frame instanceof DataFrame) return frame;
  throw invalidArgument('The data', 'a DataFrame', frame);
}

export function checkBounded(frame: unknown): DataFrame {
  if (!checkFrame(frame).isStreaming) return frame as DataFrame;
  throw new SluiceError(
    'UNSUPPORTED_ON_STREAM',
    'This needs all the rows, so it takes no stream. Fit on files, and give the stream to transform.',
  );
}

const typeOf = (frame: DataFrame, name: string): string => frame.select(named(name)).dtypes[0][1];

export function holdsNumbers(frame: DataFrame, name: string): boolean {
  return NUMBERS.test(typeOf(frame, name));
}

export function checkNumbers(frame: DataFrame, names: readonly string[]): void {
  const wrong = names.find((name) => !holdsNumbers(frame, name) && typeOf(frame, name) !== 'boolean');
  if (wrong === undefined) return;
  const problem = `The column ${quoted(wrong)} is of the type ${typeOf(frame, wrong)}, and must hold numbers or booleans.`;
  throw new SluiceError('DATATYPE_MISMATCH', `${problem} Cast it, or encode it as categories.`, {
    place: { column: wrong },
  });
}

export const numberIn = (name: string): Column => named(name).cast('double');

export interface Needed {
  readonly name: string;
  readonly isValid: Column;
}

export const neededNumber = (name: string): Needed => ({ name, isValid: isFinite(numberIn(name)) });

export const allValid = (needed: readonly Needed[]): Column =>
  needed.map(({ isValid }) => isValid).reduce((all, one) => all.and(one));

/** For rows that have turned out to be invalid: which columns are at fault. */
async function invalidRows(frame: DataFrame, needed: readonly Needed[]): Promise<SluiceError> {
  const counts = needed.map(({ isValid }, index) =>
    F.count_if(isValid.eqNullSafe(true).not()).cast('double').alias(`c${index}`),
  );
  const [found] = (await frame.agg(...counts).collect()) as Figures[];
  const faults = needed.map(({ name }, index) => ({ name, rows: found[`c${index}`] })).filter(({ rows }) => rows > 0);
  const listed = faults.map(({ name, rows }) => `${quoted(name)} in ${counted(rows, 'row')}`).join(', ');
  return new SluiceError(
    'MALFORMED_RECORD',
    `A value is null, NaN or infinite: ${listed}. Fill those in, or set handleInvalid to 'skip'.`,
    { place: { column: faults.at(0)?.name } },
  );
}

function noRows(skipped: number): SluiceError {
  return new SluiceError(
    'INVALID_ARGUMENT',
    skipped > 0 ? `All ${counted(skipped, 'row')} have a value that is null, NaN or infinite.` : 'There are no rows.',
  );
}

/** Aggregates the rows in which all that is needed is valid, in one pass. */
export async function overValidRows(
  frame: DataFrame,
  needed: readonly Needed[],
  handleInvalid: HandleInvalid,
  aggregates: Readonly<Record<string, Column>> = {},
): Promise<{ figures: Figures; rows: number; skipped: number }> {
  const columns = Object.entries({ ...aggregates, count: rowCount }).map(([name, column]) =>
    column.cast('double').alias(name),
  );
  const groups = (await frame
    .groupBy(allValid(needed).cast('int').alias('isValid'))
    .agg(...columns)
    .collect()) as Figures[];
  const figures = groups.find(({ isValid }) => isValid === 1);
  const skipped = groups.reduce((sum, group) => sum + (group === figures ? 0 : group.count), 0);
  if (skipped > 0 && handleInvalid === 'error') throw await invalidRows(frame, needed);
  if (!figures) throw noRows(skipped);
  return { figures, rows: figures.count, skipped };
}
