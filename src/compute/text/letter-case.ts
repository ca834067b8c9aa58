// Changes of case. Most characters change by themselves and keep their length, and are looked up. A string with any
// other is left to JavaScript.
import type { ByteBuffer, Span } from '../bytes.js';
import { codePointOf } from './units.js';

const [SMALL_A, CASE_BIT, SPACE] = [0x61, 0x20, 0x20];
/** Its small form depends on its place in the word. */
const CAPITAL_SIGMA = 0x3a3;
/** No character changes to either. */
const [UNKNOWN, IRREGULAR] = [0, 1];

const utf8Length = (code: number): number => (code < 0x80 ? 1 : code < 0x800 ? 2 : 3);

class CaseChange {
  private readonly ascii: Uint8Array;
  /** For the characters of two or three bytes, filled in as they are met. */
  private others: Uint16Array | undefined;

  constructor(private readonly change: (text: string) => string) {
    this.ascii = new Uint8Array(0x80).map((_, code) => change(String.fromCharCode(code)).charCodeAt(0));
  }

  write(out: ByteBuffer, text: Span): Span {
    const { bytes, start, end } = text;
    out.reserve(end - start);
    const { ascii } = this;
    const target = out.bytes;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte < 0x80) target[at - start] = ascii[byte];
      else if (this.writeOther(bytes, at, end, target, at - start)) at += byte < 0xe0 ? 1 : 2;
      else return out.appendText(this.change(text.toString()));
    }
    out.end = end - start;
    return out;
  }

  private writeOther(bytes: Uint8Array, at: number, end: number, target: Uint8Array, to: number): boolean {
    const length = bytes[at] < 0xe0 ? 2 : 3;
    if (bytes[at] < 0xc2 || bytes[at] >= 0xf0 || at + length > end) return false;
    const code = codePointOf(bytes, at, at + length);
    const others = (this.others ??= new Uint16Array(0x10000));
    if (others[code] === UNKNOWN) others[code] = this.lookUp(code);
    let changed = others[code];
    if (changed === IRREGULAR) return false;
    for (let index = length - 1; index > 0; index--, changed >>= 6) target[to + index] = 0x80 | (changed & 0x3f);
    target[to] = (length === 2 ? 0xc0 : 0xe0) | changed;
    return true;
  }

  private lookUp(code: number): number {
    const changed = this.change(String.fromCharCode(code));
    const isRegular = changed.length === 1 && utf8Length(changed.charCodeAt(0)) === utf8Length(code);
    return isRegular && code >= 0x80 && code !== CAPITAL_SIGMA ? changed.charCodeAt(0) : IRREGULAR;
  }
}

const TO_UPPER = new CaseChange((text) => text.toUpperCase());
const TO_LOWER = new CaseChange((text) => text.toLowerCase());

export function upperCase(out: ByteBuffer, text: Span): Span {
  return TO_UPPER.write(out, text);
}

export function lowerCase(out: ByteBuffer, text: Span): Span {
  return TO_LOWER.write(out, text);
}

/** Only a space separates words. */
export function titleCase(out: ByteBuffer, text: Span): Span {
  for (let at = text.start; at < text.end; at++)
    if (text.bytes[at] >= 0x80) return out.appendText(text.toString().split(' ').map(titleWord).join(' '));
  const { bytes, end } = lowerCase(out, text);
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
