// Changes of case. ASCII is done byte by byte, and a string with anything else is left to JavaScript.
import type { ByteBuffer, Span } from '../bytes.js';

const [CAPITAL_A, SMALL_A, CASE_BIT, SPACE] = [0x41, 0x61, 0x20, 0x20];

/** Flips the case of the 26 letters from `first`. False, with nothing appended, if the text is not ASCII. */
function flipAscii(out: ByteBuffer, { bytes, start, end }: Span, first: number): boolean {
  out.reserve(end - start);
  const target = out.bytes;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= 0x80) return false;
    // The mask is all ones for a letter; a branch here would be mispredicted at every word.
    target[at - start] = byte ^ (CASE_BIT & (((first - 1 - byte) & (byte - first - 26)) >> 31));
  }
  out.end = end - start;
  return true;
}

export function upperCase(out: ByteBuffer, text: Span): Span {
  return flipAscii(out, text, SMALL_A) ? out : out.appendText(text.toString().toUpperCase());
}

export function lowerCase(out: ByteBuffer, text: Span): Span {
  return flipAscii(out, text, CAPITAL_A) ? out : out.appendText(text.toString().toLowerCase());
}

/** Only a space separates words. */
export function titleCase(out: ByteBuffer, text: Span): Span {
  if (!flipAscii(out, text, CAPITAL_A)) return out.appendText(text.toString().split(' ').map(titleWord).join(' '));
  const { bytes, end } = out;
  for (let at = 0; at < end; at++) {
    if ((at === 0 || bytes[at - 1] === SPACE) && (bytes[at] - SMALL_A) >>> 0 < 26) bytes[at] ^= CASE_BIT;
  }
  return out;
}

function titleWord(word: string): string {
  const [first = ''] = word;
  return titleLetter(first) + word.toLowerCase().slice(first.toLowerCase().length);
}

/** The letters that are neither small nor capital, and serve only to start a word. */
const TITLE_LETTERS = new Map(Array.from('ǅǈǋǲᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾼῌῼ', (title) => [title.toLowerCase(), title]));

/** JavaScript has no title case. Where a letter's capital is several, as for ß, only the first stays one. */
function titleLetter(letter: string): string {
  if (!/\p{Changes_When_Titlecased}/u.test(letter)) return letter;
  const lowerRest = (_: string, first: string, rest: string): string =>
    first + rest.toLowerCase().replace(/\u03b9$/, '\u0345');
  return TITLE_LETTERS.get(letter.toLowerCase()) ?? letter.toUpperCase().replace(/(\p{Lu})(.+)/u, lowerRest);
}
