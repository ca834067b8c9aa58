// Spark's datetime patterns, such as `yyyy-MM-dd['T'HH:mm]`: their grammar, and what each letter allows.
import { quoted, SluiceError } from '../../../errors.js';

export const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';

export type Part =
  | { readonly kind: 'text'; readonly text: string }
  | FieldPart
  | { readonly kind: 'optional'; readonly parts: readonly Part[] };

/** A run of one letter. */
export interface FieldPart {
  readonly kind: 'field';
  readonly letter: Letter;
  readonly count: number;
}

/** How many times each letter may be repeated. */
const COUNTS = {
  G: '1234',
  y: '123456',
  Q: '1234',
  q: '1234',
  M: '1234',
  L: '1234',
  d: '12',
  D: '123',
  E: '1234',
  F: '1',
  a: '1',
  H: '12',
  k: '12',
  h: '12',
  K: '12',
  m: '12',
  s: '12',
  S: '123456789',
  V: '2',
  z: '1234',
  O: '14',
  X: '12345',
  x: '12345',
  Z: '12345',
};

export type Letter = keyof typeof COUNTS;

const ADVICE: Readonly<Partial<Record<string, string>>> = {
  Y: 'Write y for the year.',
  u: 'Write y for the year, or E for the day of the week.',
  e: 'Write E for the day of the week.',
  w: 'Use weekofyear for the week.',
};

/** Quoted text, a run of a letter, or any one character. */
const TOKEN = /'((?:[^']|'')*)'|([a-zA-Z])\2*|[^]/gu;

export function badPattern(pattern: string, problem: string): SluiceError {
  return new SluiceError('INVALID_ARGUMENT', `The datetime pattern ${quoted(pattern)} ${problem}`);
}

function fieldPart(run: string, pattern: string): FieldPart {
  const letter = run[0];
  if (!(letter in COUNTS)) {
    const advice = ADVICE[letter] ?? `Put text between single quotes, as in '${letter}'.`;
    throw badPattern(pattern, `has the letter ${letter}, which stands for no field. ${advice}`);
  }
  const forms = Array.from(COUNTS[letter as Letter], (count) => letter.repeat(Number(count)));
  if (!forms.includes(run)) throw badPattern(pattern, `has ${quoted(run)}. Write ${forms.join(' or ')}.`);
  return { kind: 'field', letter: letter as Letter, count: run.length };
}

export function parsePattern(pattern: string): Part[] {
  const open: Part[][] = [[]];
  for (const match of pattern.matchAll(TOKEN)) {
    const [token, inQuotes, letter] = match as unknown as [string, string?, string?];
    const parts = open[open.length - 1];
    if (letter !== undefined) parts.push(fieldPart(token, pattern));
    else if (inQuotes !== undefined) parts.push({ kind: 'text', text: inQuotes.replaceAll("''", "'") || "'" });
    else if (token === '[') {
      open.push([]);
      parts.push({ kind: 'optional', parts: open[open.length - 1] });
    } else if (token === ']' && open.length > 1) open.pop();
    else if (token === "'") throw badPattern(pattern, "has a quote that is not closed. Write '' for a quote itself.");
    else if ('#{}]'.includes(token))
      throw badPattern(pattern, `has a stray ${token}. Write '${token}' for that character.`);
    else parts.push({ kind: 'text', text: token });
  }
  return open[0];
}

/** With an era in the pattern, years count from 1 in both directions. Without one they have a sign, and a year 0. */
export function hasEra(parts: readonly Part[]): boolean {
  return parts.some((part) =>
    part.kind === 'optional' ? hasEra(part.parts) : part.kind === 'field' && part.letter === 'G',
  );
}

export function eraNames(count: number): readonly string[] {
  return count < 4 ? ['BC', 'AD'] : ['Before Christ', 'Anno Domini'];
}

export const HALVES_OF_DAY: readonly string[] = ['AM', 'PM'];
