// Checks a format's options. As in Spark, names are matched without case and a value may be given as text.
import { distance } from 'fastest-levenshtein';
import { quoted, SluiceError, suggest } from './errors.js';
import type { Options } from './plan/connector.js';
import { DURATION_FORM, parseDuration } from './types/duration.js';

export interface Option<T> {
  readonly fallback: T;
  readonly expected: string;
  readonly alias?: string;
  /** Keeps the value out of error messages. */
  readonly secret?: boolean;
  /** `text` is the value as a string, or as JSON if it is a list or an object. */
  parse(text: string, value: unknown): T | undefined;
}

export function flag(fallback: boolean): Option<boolean> {
  return {
    fallback,
    expected: 'true or false',
    parse: (text) => [true, false].find((value) => String(value) === text.toLowerCase()),
  };
}

export function text(fallback: string): Option<string> {
  return { fallback, expected: 'text', parse: (given) => given };
}

export function wholeNumber(fallback: number, least: number, most: number): Option<number> {
  const parse = (given: string): number | undefined =>
    /^\d+$/.test(given) && Number(given) >= least && Number(given) <= most ? Number(given) : undefined;
  return { fallback, expected: `a whole number from ${least} to ${most}`, parse };
}

/** The first choice is the default. */
export function choice<const T extends string>(...choices: readonly T[]): Option<T> {
  const parse = (given: string): T | undefined => choices.find((name) => name.toLowerCase() === given.toLowerCase());
  return { fallback: choices[0], expected: choices.join(' or '), parse };
}

/** In microseconds. */
export function duration(fallback: number): Option<number> {
  return { fallback, expected: DURATION_FORM, parse: parseDuration };
}

function textOf(value: unknown): string {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString();
  if (typeof value !== 'object') return typeof value === 'string' ? value : (value as number | boolean).toString();
  return JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
}

type Parsed<Known> = { [Name in keyof Known]: Known[Name] extends Option<infer T> ? T : never };

export function parseOptions<Known extends Record<string, Option<unknown>>>(
  format: string,
  given: Options,
  known: Known,
): Parsed<Known> {
  const entries = Object.entries(known);
  const parsed = Object.fromEntries(entries.map(([name, { fallback }]) => [name, fallback]));
  for (const [spelling, value] of Object.entries(given)) {
    const entry = entries.find(([name, { alias }]) =>
      [name, alias].some((n) => n?.toLowerCase() === spelling.toLowerCase()),
    );
    if (!entry) {
      throw new SluiceError(
        'INVALID_OPTION',
        `${format} has no option ${quoted(spelling)}. ${suggest(spelling, Object.keys(known))}`,
      );
    }
    if (value === undefined) continue;
    const [name, option] = entry;
    const spelt = textOf(value);
    parsed[name] = option.parse(spelt, value);
    if (parsed[name] !== undefined) continue;
    throw new SluiceError(
      'INVALID_OPTION',
      `The ${format} option ${name} ${option.secret ? '' : `is ${quoted(spelt)}, but `}must be ${option.expected}.`,
    );
  }
  return parsed as Parsed<Known>;
}

/** Parses the options that `known` names, and gives the others back for somebody else to check. */
export function takeOptions<Known extends Record<string, Option<unknown>>>(
  owner: string,
  given: Options,
  known: Known,
): [Parsed<Known>, Options] {
  const names = Object.entries(known).flatMap(([name, { alias = name }]) => [name.toLowerCase(), alias.toLowerCase()]);
  for (const spelling of Object.keys(given)) {
    const near = Object.keys(known).find(
      (name) => name.length > 8 && [1, 2].includes(distance(name.toLowerCase(), spelling.toLowerCase())),
    );
    if (near)
      throw new SluiceError(
        'INVALID_OPTION',
        `${owner} has no option ${quoted(spelling)}. Did you mean ${quoted(near)}?`,
      );
  }
  const those = (wanted: boolean): Options =>
    Object.fromEntries(Object.entries(given).filter(([name]) => names.includes(name.toLowerCase()) === wanted));
  return [parseOptions(owner, those(true), known), those(false)];
}
