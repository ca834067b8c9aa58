// The parts of a Java pattern that match a place. None of JavaScript's means quite the same, so they are spelt out.
import { LINE_ENDS } from './characters.js';
import type { Cursor } from './cursor.js';
import { UNICODE_WORD } from './named-sets.js';

/** There is no place inside `\r\n` where a line ends or starts. */
const NOT_IN_CRLF = String.raw`(?!(?<=\r)\n)`;

/** As on Java 17, letters and digits of every script make a word, and so do the accents that follow them. */
const LETTER_AND_ACCENTS = String.raw`[\p{L}\p{Nd}]\p{Mn}*`;
const WORD_BEFORE = `_|${LETTER_AND_ACCENTS}`;
const WORD_AFTER = String.raw`[_\p{L}\p{Nd}]|(?=\p{Mn})(?<=${LETTER_AND_ACCENTS})`;

function wordBoundary(unicode: boolean): string {
  const [before, after] = unicode ? [`[${UNICODE_WORD}]`, `[${UNICODE_WORD}]`] : [WORD_BEFORE, WORD_AFTER];
  return `(?:(?<=${before})(?!${after})|(?<!${before})(?=${after}))`;
}

/** Reads an anchor, if one comes next, and gives JavaScript's pattern for it. */
export function takeAnchor(cursor: Cursor): string | undefined {
  if (cursor.sees(/^\\b\{g\}/)) throw cursor.unsupported('\\b{g}');
  const [anchor] = cursor.take(/^(?:[$^]|\\[AzZbB])/) ?? [];
  const [lineEnd, whole] = cursor.has('d') ? ['\\n', ''] : [`(?:\\r\\n|[${LINE_ENDS}])`, NOT_IN_CRLF];
  const endOfLastLine = `(?=${lineEnd}?$)${whole}`;
  switch (anchor) {
    case '^':
      return cursor.has('m') ? `(?<=^|${lineEnd})${whole}(?!$)` : '^';
    case '$':
      return cursor.has('m') ? `(?=${lineEnd}|$)${whole}` : endOfLastLine;
    case '\\A':
      return '^';
    case '\\z':
      return '$';
    case '\\Z':
      return endOfLastLine;
    case '\\b':
      return wordBoundary(cursor.has('U'));
    case '\\B':
      return `(?!${wordBoundary(cursor.has('U'))})`;
    default:
      return undefined;
  }
}
