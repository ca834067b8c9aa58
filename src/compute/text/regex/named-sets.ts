// The sets that Java knows by a name: `\d` and its like, and everything in `\p{...}`.
import { type CharacterSet, complement, setOf } from './character-set.js';
import type { Cursor } from './cursor.js';

type Members = Readonly<Partial<Record<string, string>>>;

export const VERTICAL_SPACE = String.raw`\n-\r\x85\u2028\u2029`;
export const UNICODE_WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;
const ANY_CASE = String.raw`\p{Lowercase}\p{Uppercase}\p{Lt}`;
const HEX_DIGIT = String.raw`\p{Nd}\p{Hex_Digit}`;
const VISIBLE = String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}`;

/** Each as ASCII has it, and as Unicode does, which the flag `U` asks for. */
const POSIX: Readonly<Partial<Record<string, readonly [ascii: string, unicode: string]>>> = {
  Lower: ['a-z', '\\p{Lowercase}'],
  Upper: ['A-Z', '\\p{Uppercase}'],
  Alpha: ['a-zA-Z', '\\p{Alphabetic}'],
  Digit: ['0-9', '\\p{Nd}'],
  Alnum: ['a-zA-Z0-9', '\\p{Alphabetic}\\p{Nd}'],
  XDigit: ['0-9a-fA-F', HEX_DIGIT],
  Punct: ['\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e', '\\p{P}'],
  Graph: ['\\x21-\\x7e', VISIBLE],
  Print: ['\\x20-\\x7e', `${VISIBLE}\\p{Zs}`],
  Blank: [' \\t', '\\p{Zs}\\t'],
  Space: [' \\t-\\r', '\\p{White_Space}'],
  Cntrl: ['\\x00-\\x1f\\x7f', '\\p{Cc}'],
};

const JAVA_NAMES: Members = {
  ASCII: '\\x00-\\x7f',
  L1: '\\x00-\\xff',
  LD: '\\p{L}\\p{Nd}',
  all: '\\p{Any}',
  javaLowerCase: '\\p{Lowercase}',
  javaUpperCase: '\\p{Uppercase}',
  javaTitleCase: '\\p{Lt}',
  javaAlphabetic: '\\p{Alphabetic}',
  javaIdeographic: '\\p{Ideographic}',
  javaLetter: '\\p{L}',
  javaDigit: '\\p{Nd}',
  javaLetterOrDigit: '\\p{L}\\p{Nd}',
  javaSpaceChar: '\\p{Z}',
  javaWhitespace: String.raw`\t-\r\x1c-\x20\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000`,
  javaISOControl: '\\p{Cc}',
};

/** What may follow `Is`, beside a script, a category or a POSIX name. */
const PROPERTIES: Members = {
  alphabetic: '\\p{Alphabetic}',
  assigned: '\\p{Assigned}',
  control: '\\p{Cc}',
  hexdigit: HEX_DIGIT,
  ideographic: '\\p{Ideographic}',
  joincontrol: '\\p{Join_Control}',
  letter: '\\p{L}',
  lowercase: '\\p{Lowercase}',
  noncharactercodepoint: '\\p{Noncharacter_Code_Point}',
  punctuation: '\\p{P}',
  titlecase: '\\p{Lt}',
  uppercase: '\\p{Uppercase}',
  whitespace: '\\p{White_Space}',
  word: UNICODE_WORD,
};

/** JavaScript knows no blocks, so these are the ones that patterns use most. */
const BLOCKS: Members = {
  basiclatin: '\\x00-\\x7f',
  latin1supplement: '\\x80-\\xff',
  latinextendeda: '\\u0100-\\u017f',
  latinextendedb: '\\u0180-\\u024f',
  combiningdiacriticalmarks: '\\u0300-\\u036f',
  greek: '\\u0370-\\u03ff',
  cyrillic: '\\u0400-\\u04ff',
  hebrew: '\\u0590-\\u05ff',
  arabic: '\\u0600-\\u06ff',
  devanagari: '\\u0900-\\u097f',
  thai: '\\u0e00-\\u0e7f',
  generalpunctuation: '\\u2000-\\u206f',
  hiragana: '\\u3040-\\u309f',
  katakana: '\\u30a0-\\u30ff',
  cjkunifiedideographs: '\\u4e00-\\u9fff',
  hangulsyllables: '\\uac00-\\ud7af',
  emoticons: '\\u{1f600}-\\u{1f64f}',
};

/** Without regard to case, a set of one case stands for all letters that have one. */
const CASELESS: Members = {
  'a-z': 'a-zA-Z',
  'A-Z': 'a-zA-Z',
  '\\p{Lowercase}': ANY_CASE,
  '\\p{Uppercase}': ANY_CASE,
  '\\p{Lt}': ANY_CASE,
  '\\p{gc=Ll}': '\\p{LC}',
  '\\p{gc=Lu}': '\\p{LC}',
  '\\p{gc=Lt}': '\\p{LC}',
};

function entry<Value>(table: Readonly<Partial<Record<string, Value>>>, name: string): Value | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

const loosely = (name: string): string => name.replace(/[ _-]/g, '').toLowerCase();

const capitalized = (name: string): string =>
  name.toLowerCase().replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase());

function ifKnown(key: string, value: string): string | undefined {
  if (!/^\w+$/.test(value)) return undefined;
  try {
    return new RegExp(`\\p{${key}=${value}}`, 'u').source;
  } catch {
    return undefined;
  }
}

function plainName(name: string, unicode: boolean): string | undefined {
  const category = name.length <= 2 ? ifKnown('gc', name) : undefined;
  return category ?? entry(POSIX, name)?.[Number(unicode)] ?? entry(JAVA_NAMES, name);
}

function membersNamed(text: string, cursor: Cursor): string | undefined {
  const [, prefix, name] = /^(\w+=|Is|In|)(.*)$/s.exec(text) as string[];
  switch (prefix.toLowerCase()) {
    case '':
      return plainName(name, cursor.has('U'));
    case 'gc=':
    case 'general_category=':
      return plainName(name, false);
    case 'sc=':
    case 'script=':
      return ifKnown('sc', capitalized(name));
    case 'is': {
      const posix = Object.keys(POSIX).find((own) => loosely(own) === loosely(name));
      return entry(PROPERTIES, loosely(name)) ?? plainName(posix ?? name, true) ?? ifKnown('sc', capitalized(name));
    }
    case 'in':
    case 'blk=':
    case 'block=':
      if (!entry(BLOCKS, loosely(name))) throw cursor.unsupported(`the block ${name} in place of its range or script`);
      return BLOCKS[loosely(name)];
    default:
      return undefined;
  }
}

function shorthand(letter: string, unicode: boolean): string | undefined {
  if (letter === 'w') return unicode ? UNICODE_WORD : '\\w';
  if (letter === 'h') return String.raw`\t\u180e\p{Zs}`;
  return letter === 'v' ? VERTICAL_SPACE : plainName(letter === 'd' ? 'Digit' : 'Space', unicode);
}

/** Reads a set that has a name, if one comes next. A capital letter stands for the complement. */
export function takeNamedSet(cursor: Cursor): CharacterSet | undefined {
  const match = cursor.take(/^\\([dswhv])/i) ?? cursor.take(/^\\(p)(\{[^}]*\}|[a-z])/i);
  if (!match) return undefined;
  const [text, letter, name] = match;
  const members = name
    ? membersNamed(name.replace(/^\{|\}$/g, ''), cursor)
    : shorthand(letter.toLowerCase(), cursor.has('U'));
  if (members === undefined) throw cursor.invalid(`has the unknown property ${text}`);
  const set = setOf(cursor.has('i') ? (CASELESS[members] ?? members) : members);
  return letter < 'a' ? complement(set) : set;
}
