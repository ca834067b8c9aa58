// Sets of characters, as JavaScript's patterns spell them under the `u` flag.

export interface CharacterSet {
  /** What stands between the brackets of a class. */
  readonly members: string;
  /** Patterns for one character, for the parts that brackets cannot hold. */
  readonly others: readonly string[];
}

export const setOf = (members: string): CharacterSet => ({ members, others: [] });

const matchedBy = (pattern: string): CharacterSet => ({ members: '', others: [pattern] });

export function sourceOf({ members, others }: CharacterSet): string {
  if (others.length === 0) return `[${members}]`;
  if (members === '' && others.length === 1) return others[0];
  // A lookahead is never entered twice, so parts that overlap cause no backtracking.
  return `(?:(?=[${members}]|${others.join('|')})[^])`;
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  return { members: sets.map(({ members }) => members).join(''), others: sets.flatMap(({ others }) => others) };
}

export function intersection(a: CharacterSet, b: CharacterSet): CharacterSet {
  return matchedBy(`(?:(?=${sourceOf(a)})${sourceOf(b)})`);
}

export function complement(set: CharacterSet): CharacterSet {
  return matchedBy(set.others.length === 0 ? `[^${set.members}]` : `(?:(?!${sourceOf(set)})[^])`);
}

const spelt = (code: number): string => `\\u{${code.toString(16)}}`;

/** A letter, its capital, and the small form of that, each as one code point. */
type Forms = readonly [own: number, upper: number, folded: number];

const LAST_CASED_LETTER = 0x1e943;
const casedUpTo = new Map<number, Forms[]>();

function casedLetters(last: number): readonly Forms[] {
  let letters = casedUpTo.get(last);
  if (letters) return letters;
  casedUpTo.set(last, (letters = []));
  for (let code = 0; code <= last; code++) {
    const letter = String.fromCodePoint(code);
    if (!/\p{Changes_When_Casemapped}/u.test(letter)) continue;
    const upper = Array.from(letter.toUpperCase()).length === 1 ? letter.toUpperCase() : letter;
    letters.push([code, upper.codePointAt(0) as number, upper.toLowerCase().codePointAt(0) as number]);
  }
  return letters;
}

/**
 * The characters from `first` to `last`, and their other cases under Java's flags. JavaScript's own `i` is of no use:
 * it holds for a whole pattern and all of Unicode, while Java's holds for a part and, without `u`, only for ASCII.
 */
export function rangeOf(first: number, last: number, flags: string): CharacterSet {
  const own = first === last ? spelt(first) : `${spelt(first)}-${spelt(last)}`;
  if (!flags.includes('i')) return setOf(own);
  const letters = casedLetters(flags.includes('u') ? LAST_CASED_LETTER : 0x7f);
  const folded = first === last ? letters.find(([code]) => code === first)?.[2] : undefined;
  const alike = letters.filter((forms) => forms[2] === folded || forms.some((code) => code >= first && code <= last));
  return setOf(own + alike.map(([code]) => spelt(code)).join(''));
}
