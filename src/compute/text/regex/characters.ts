// Reads the parts of a Java pattern that match one character: literals, escapes, the dot, and classes in brackets.
import { type CharacterSet, complement, intersection, rangeOf, setOf, union } from './character-set.js';
import type { Cursor } from './cursor.js';
import { takeNamedSet } from './named-sets.js';

export const LINE_ENDS = String.raw`\n\r\x85\u2028\u2029`;

const END_OF_MEMBERS = /^(?:\]|&&)/;
const CONTROLS: Readonly<Record<string, number>> = { a: 7, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const codeOf = (character: string): number => character.codePointAt(0) as number;
const hex = (digits: string): number => parseInt(digits, 16);

/** The ways to write one character, each with the code point that its groups give. */
const SPELLINGS: readonly (readonly [RegExp, (...groups: string[]) => number])[] = [
  [/^([^\\])/u, codeOf],
  [/^\\([^a-zA-Z0-9])/u, codeOf],
  [/^\\([atnvfre])/, (letter) => CONTROLS[letter]],
  [/^\\0([0-3][0-7]{2}|[0-7]{1,2})/, (digits) => parseInt(digits, 8)],
  [
    /^\\u([dD][89abAB]\p{AHex}{2})\\u([dD][c-fC-F]\p{AHex}{2})/u,
    (...pair) => codeOf(String.fromCharCode(...pair.map(hex))),
  ],
  [/^\\u(\p{AHex}{4})/u, hex],
  [/^\\x(\p{AHex}{2})/u, hex],
  [/^\\x\{0*((?:10|\p{AHex})?\p{AHex}{1,4})\}/u, hex],
  [/^\\c(.)/su, (letter) => codeOf(letter) ^ 0x40],
];

export function readCodePoint(cursor: Cursor): number {
  for (const [spelling, decode] of SPELLINGS) {
    const match = cursor.take(spelling);
    if (match) return decode(...match.slice(1));
  }
  const escape = cursor.take(/^\\.?/)?.[0];
  if (escape === undefined) throw cursor.invalid('has a [ that is never closed');
  throw /[GXN]/.test(escape) ? cursor.unsupported(escape) : cursor.invalid(`has the bad escape ${escape}`);
}

/** Reads the dot, a class in brackets or a named one, if such comes next. */
export function takeSet(cursor: Cursor): CharacterSet | undefined {
  if (cursor.take(/^\./)) return complement(setOf(cursor.has('s') ? '' : cursor.has('d') ? '\\n' : LINE_ENDS));
  return takeBrackets(cursor) ?? takeNamedSet(cursor);
}

/** Members side by side are joined, `&&` intersects what that gives, and `^` turns the whole round. */
function takeBrackets(cursor: Cursor): CharacterSet | undefined {
  const opening = cursor.take(/^\[\^?/);
  if (!opening) return undefined;
  const set = readIntersection(cursor, /^&&/);
  cursor.take(/^\]/);
  return opening[0] === '[^' ? complement(set) : set;
}

function readIntersection(cursor: Cursor, stray: RegExp): CharacterSet {
  let set = readMembers(cursor, stray);
  while (cursor.take(/^&&/)) {
    // Java joins the classes that come first with all the rest, however many `&&` that has.
    const parts: CharacterSet[] = [];
    for (let part = takeBrackets(cursor); part; part = takeBrackets(cursor)) parts.push(part);
    if (!cursor.sees(END_OF_MEMBERS)) parts.push(readIntersection(cursor, /^&/));
    if (parts.length === 0) throw cursor.unsupported('&& with nothing after it');
    set = intersection(set, union(parts));
  }
  return set;
}

/** The first member may be `]`. Java has no steady meaning for a member that is `stray`. */
function readMembers(cursor: Cursor, stray: RegExp): CharacterSet {
  const members: CharacterSet[] = [];
  do {
    if (cursor.sees(stray)) throw cursor.unsupported('a stray & in a class');
    // At the start of a range, `\v` is the vertical tab alone.
    const named = cursor.sees(/^\\v-/) ? undefined : takeNamedSet(cursor);
    members.push(named ?? takeBrackets(cursor) ?? readRange(cursor));
  } while (!cursor.sees(END_OF_MEMBERS));
  return union(members);
}

function readRange(cursor: Cursor): CharacterSet {
  const first = readCodePoint(cursor);
  const last = cursor.take(/^-(?![[\]])/) ? readCodePoint(cursor) : first;
  if (last < first) throw cursor.invalid('has a range that runs backwards');
  return rangeOf(first, last, cursor.flags);
}
