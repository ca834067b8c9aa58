// LIKE, on bytes. The pieces between the `%` are each matched at the first place where they fit, which is always as
// good as a later one. So nothing is tried twice, and the time is at most the product of the two lengths.
import { quoted, SluiceError } from '../../errors.js';
import { encodeText, Span } from '../bytes.js';
import { compileContains, Finder } from './finder.js';
import { hasPrefix, hasSuffix } from './search.js';
import { CHARACTERS } from './units.js';

export type TextTest = (text: Span) => boolean;

/** Where in a text a part must be. */
export interface Anchors {
  readonly atStart: boolean;
  readonly atEnd: boolean;
}

interface SimplePattern extends Anchors {
  readonly part: Uint8Array;
}

/** Bytes, and `ANY_CHARACTER` for each `_`. */
type Piece = number[];
const ANY_CHARACTER = -1;

export function compileLike(pattern: string, escape: string): TextTest {
  const pieces = piecesOf(pattern, escape);
  const simple = onlyPart(pieces);
  return simple ? simpleTest(simple) : generalTest(pieces);
}

/** There is none for a pattern with an escape, which may be invalid. */
export function simplePattern(pattern: string): SimplePattern | undefined {
  return pattern.includes('\\') ? undefined : onlyPart(piecesOf(pattern, '\\'));
}

function piecesOf(pattern: string, escape: string): Piece[] {
  if (Array.from(escape).length !== 1) {
    throw new SluiceError('INVALID_ARGUMENT', `LIKE cannot escape with ${quoted(escape)}. Give it one character.`);
  }
  const [pieces, characters] = [[[]] as Piece[], Array.from(pattern)];
  for (let at = 0; at < characters.length; at++) {
    const piece = pieces[pieces.length - 1];
    if (characters[at] === escape) {
      if (!['%', '_', escape].includes(characters[++at])) {
        throw new SluiceError(
          'INVALID_ARGUMENT',
          `In the LIKE pattern ${quoted(pattern)}, ${escape} must come before %, _ or itself. Double it to match it.`,
        );
      }
      piece.push(...encodeText(characters[at]));
    } else if (characters[at] === '%') pieces.push([]);
    else if (characters[at] === '_') piece.push(ANY_CHARACTER);
    else piece.push(...encodeText(characters[at]));
  }
  return pieces;
}

/** For `text`, `text%`, `%text` and `%text%`. */
function onlyPart(pieces: readonly Piece[]): SimplePattern | undefined {
  const filled = pieces.filter((piece) => piece.length > 0);
  if (filled.length !== 1 || filled[0].includes(ANY_CHARACTER)) return undefined;
  return { part: Uint8Array.from(filled[0]), atStart: filled[0] === pieces[0], atEnd: filled[0] === pieces.at(-1) };
}

function simpleTest({ part: bytes, atStart, atEnd }: SimplePattern): TextTest {
  const part = new Span(bytes);
  if (atStart && atEnd) return (text) => text.end - text.start === part.end && hasPrefix(text, part);
  if (atStart) return (text) => hasPrefix(text, part);
  return atEnd ? (text) => hasSuffix(text, part) : compileContains(bytes);
}

function generalTest([first, ...middle]: readonly Piece[]): TextTest {
  const last = middle.pop();
  if (!last) return (text) => endOfMatch(text, first, text.start) === text.end;
  const lastLength = last.filter((byte) => byte < 0x80 || byte >= 0xc0).length;
  const searches = middle.map(searchFor);
  return (text) => {
    let at = endOfMatch(text, first, text.start);
    for (let index = 0; index < searches.length && at >= 0; index++) at = searches[index](text, at);
    const lastStart = CHARACTERS.back(text, text.end, lastLength);
    return at >= 0 && at <= lastStart && endOfMatch(text, last, lastStart) === text.end;
  };
}

/** Where the piece ends if it starts at `at`, or -1. */
function endOfMatch(text: Span, piece: Piece, at: number): number {
  for (const byte of piece) {
    if (at === text.end) return -1;
    if (byte === ANY_CHARACTER) at = CHARACTERS.forward(text, at, 1);
    else if (byte !== text.bytes[at++]) return -1;
  }
  return at;
}

/** Gives where the first match from an offset ends, or -1. */
function searchFor(piece: Piece): (text: Span, from: number) => number {
  if (piece.includes(ANY_CHARACTER)) return (text, from) => endOfFirstMatch(text, piece, from);
  const finder = new Finder(Uint8Array.from(piece));
  return (text, from) => {
    const at = finder.next(text, from);
    return at < 0 ? -1 : at + piece.length;
  };
}

function endOfFirstMatch(text: Span, piece: Piece, from: number): number {
  for (let at = from; ; at = CHARACTERS.forward(text, at, 1)) {
    const end = endOfMatch(text, piece, at);
    if (end >= 0 || at === text.end) return end;
  }
}
