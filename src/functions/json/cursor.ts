// Reads JSON from UTF-8 bytes, a token at a time, so that what nobody wants is checked but never built. Numbers stay
// text, and lose no digit. As in Spark, strings may be in single quotes, and whatever follows the value is ignored.

import { decodeText, encodeText, sameBytes, Span } from '../../compute/bytes.js';
import {
  BACKSLASH,
  COLON,
  COMMA,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  SHORT_ESCAPES,
} from '../../compute/text/json-text.js';

/** `float` has a point or an exponent, and `nonfinite` is NaN or an infinity. */
export type Token = 'object' | 'array' | 'string' | 'integer' | 'float' | 'nonfinite' | 'true' | 'false' | 'null';

/** What Spark allows beyond JSON. It reads with a schema in one way, and by path in the other. */
export type Leniency = 'nonfinite numbers' | 'control characters';

/** A name to look for, encoded once. */
export interface Key {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export function keyOf(name: string): Key {
  return { name, bytes: encodeText(name) };
}

export const NONFINITE: ReadonlyMap<string, number> = new Map([
  ['NaN', NaN],
  ...['Infinity', '+Infinity', '+INF'].map((word) => [word, Infinity] as const),
  ...['-Infinity', '-INF'].map((word) => [word, -Infinity] as const),
]);

const [APOSTROPHE, PLUS, MINUS, POINT, ZERO, LETTER_E] = Array.from("'+-.0e", (character) => character.charCodeAt(0));
const KEYWORDS = ['true', 'false', 'null'].map(keyOf);
const ESCAPE = /^(?:u[\da-fA-F]{4}|["'\\/bfnrt])/;
const MAX_DEPTH = 1000;

/** Made once, since a stack trace for each bad row would cost more than reading it. */
const MALFORMED = new Error('Malformed JSON');

export class JsonCursor {
  /** The text of the last scalar or key, without its quotes. */
  readonly token = new Span();
  /** Whether that text is both the string's value and its spelling in Spark's output. */
  plain = true;
  private bytes = this.token.bytes;
  private at = 0;
  private end = 0;
  private depth = 0;

  constructor(private readonly leniency: Leniency) {}

  /** Hands the first token of a text to `consume`. It gives `undefined` if the text is malformed, and null if blank. */
  read<Result>({ bytes, start, end }: Span, consume: (first: Token) => Result): Result | null | undefined {
    this.bytes = this.token.bytes = bytes;
    this.at = start;
    this.end = end;
    this.depth = 0;
    try {
      return this.peekPastSpace() < 0 ? null : consume(this.value());
    } catch (error) {
      if (error !== MALFORMED) throw error;
      return undefined;
    }
  }

  /** Reads a scalar, or the bracket that opens an object or array. */
  value(): Token {
    const first = this.peekPastSpace();
    if (first === OPEN_OBJECT || first === OPEN_ARRAY) {
      if (++this.depth > MAX_DEPTH) throw MALFORMED;
      this.at++;
      return first === OPEN_OBJECT ? 'object' : 'array';
    }
    if (first === QUOTE || first === APOSTROPHE) return this.string(first);
    this.plain = true;
    this.token.start = this.at;
    if (first === MINUS) this.at++;
    const token = this.atDigit() ? this.number() : this.word();
    this.token.end = this.at;
    return token;
  }

  /** Whether the array has another element. If not, it is closed. */
  nextElement(): boolean {
    return this.nextPart(OPEN_ARRAY);
  }

  /** Whether the object has another member, whose key is then the token. If not, it is closed. */
  nextMember(): boolean {
    if (!this.nextPart(OPEN_OBJECT)) return false;
    if (this.value() !== 'string' || this.peekPastSpace() !== COLON) throw MALFORMED;
    this.at++;
    return true;
  }

  /** Passes over the rest of the value that starts with this token. */
  skip(token: Token): void {
    if (token === 'object') while (this.nextMember()) this.skip(this.value());
    else if (token === 'array') while (this.nextElement()) this.skip(this.value());
  }

  /** The token, with its escapes resolved. */
  text(): string {
    const text = this.token.toString();
    if (this.plain) return text;
    return text.replace(/\\(u.{4}|.)/g, (_, escape: string) => {
      if (escape.length > 1) return String.fromCharCode(parseInt(escape.slice(1), 16));
      return escape in SHORT_ESCAPES ? SHORT_ESCAPES[escape] : escape;
    });
  }

  /** Whether the token is this key. */
  is({ name, bytes }: Key): boolean {
    if (!this.plain) return this.text() === name;
    const { start, end } = this.token;
    return end - start === bytes.length && sameBytes(this.bytes, start, bytes, 0, bytes.length);
  }

  private peek(): number {
    return this.at < this.end ? this.bytes[this.at] : -1;
  }

  private peekPastSpace(): number {
    for (; ; this.at++) {
      const byte = this.peek();
      if (byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) return byte;
    }
  }

  /** A closing bracket is two codes after its opening one. */
  private nextPart(opening: number): boolean {
    const isFirst = this.bytes[this.at - 1] === opening;
    const byte = this.peekPastSpace();
    if (byte === opening + 2) {
      this.at++;
      this.depth--;
      return false;
    }
    if (isFirst) return true;
    if (byte !== COMMA) throw MALFORMED;
    this.at++;
    return true;
  }

  private string(quote: number): Token {
    const { bytes, end, token } = this;
    let at = (token.start = this.at + 1);
    this.plain = quote === QUOTE;
    for (; at < end && bytes[at] !== quote; at++) {
      const byte = bytes[at];
      if (byte >= 0x20 && byte < 0xf0 && byte !== BACKSLASH) continue;
      this.plain = false;
      if (byte < 0x20 && this.leniency !== 'control characters') throw MALFORMED;
      if (byte === BACKSLASH && !ESCAPE.test(decodeText(bytes, ++at, Math.min(at + 5, end)))) throw MALFORMED;
    }
    if (at >= end) throw MALFORMED;
    token.end = at;
    this.at = at + 1;
    return 'string';
  }

  private atDigit(): boolean {
    return (this.peek() - ZERO) >>> 0 <= 9;
  }

  private digits(): void {
    if (!this.atDigit()) throw MALFORMED;
    do this.at++;
    while (this.atDigit());
  }

  private number(): Token {
    const first = this.at;
    this.digits();
    const wholeEnd = this.at;
    if (this.bytes[first] === ZERO && wholeEnd > first + 1) throw MALFORMED;
    if (this.peek() === POINT) {
      this.at++;
      this.digits();
    }
    if ((this.peek() | 0x20) === LETTER_E) {
      this.at++;
      if (this.peek() === PLUS || this.peek() === MINUS) this.at++;
      this.digits();
    }
    return this.at === wholeEnd ? 'integer' : 'float';
  }

  private word(): Token {
    if (this.peek() === PLUS) this.at++;
    while (((this.peek() | 0x20) - 0x61) >>> 0 < 26) this.at++;
    this.token.end = this.at;
    for (const keyword of KEYWORDS) if (this.is(keyword)) return keyword.name as Token;
    if (this.leniency === 'nonfinite numbers' && NONFINITE.has(this.text())) return 'nonfinite';
    throw MALFORMED;
  }
}
