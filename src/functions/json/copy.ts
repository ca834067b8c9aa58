// Writes out a part of a JSON text as Spark does: with no spaces, and with its own spelling of numbers and escapes.

import { ByteBuffer } from '../../compute/bytes.js';
import { formatterFor } from '../../compute/text/format.js';
import { COLON, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../../compute/text/json-text.js';
import { UTC } from '../../compute/time/zone.js';
import { DOUBLE } from '../../types/data-type.js';
import { type JsonCursor, keyOf, type Token } from './cursor.js';

const writeDouble = formatterFor(DOUBLE, UTC);
const MINUS_ZERO = keyOf('-0');

function significantDigits(number: string): string {
  return number.replace(/e.*|[-.]/gi, '').replace(/^0+|0+$/g, '');
}

/** JavaScript's spelling, but with capital hex digits, and with the characters beyond U+FFFF escaped too. */
function spelt(text: string): string {
  return JSON.stringify(text).replace(/\\u.{4}|\\.|[\ud800-\udfff]/g, (part) => {
    if (part.length === 2) return part;
    return `\\u${(part.length === 1 ? part.charCodeAt(0).toString(16) : part.slice(2)).toUpperCase()}`;
  });
}

export class JsonCopy extends ByteBuffer {
  constructor(private readonly cursor: JsonCursor) {
    super();
  }

  /** A string's own text, or the JSON of any other value. */
  textOf(token: Token): string {
    if (token === 'string') return this.cursor.text();
    this.clear().copy(token);
    return this.toString();
  }

  /** Adds the comma that a value needs after another. */
  separate(): void {
    if (this.end === 0) return;
    const last = this.bytes[this.end - 1];
    if (last !== OPEN_ARRAY && last !== OPEN_OBJECT && last !== COLON) this.appendByte(COMMA);
  }

  /** Copies the value that starts with this token. */
  copy(token: Token): void {
    const { cursor } = this;
    this.separate();
    if (token === 'array') {
      this.appendAscii('[');
      while (cursor.nextElement()) this.copy(cursor.value());
      this.appendAscii(']');
    } else if (token === 'object') {
      this.appendAscii('{');
      while (cursor.nextMember()) {
        this.copy('string');
        this.appendByte(COLON);
        this.copy(cursor.value());
      }
      this.appendAscii('}');
    } else if (token === 'string' || token === 'nonfinite') this.copyString();
    else if (token === 'float') this.copyFloat();
    else if (cursor.is(MINUS_ZERO)) this.appendAscii('0');
    else this.copyUnquoted();
  }

  copyUnquoted(): void {
    const { plain, token } = this.cursor;
    if (plain) this.append(token.bytes, token.start, token.end);
    else this.appendText(this.cursor.text());
  }

  private copyString(): void {
    if (this.cursor.plain) {
      this.appendByte(QUOTE);
      this.copyUnquoted();
      this.appendByte(QUOTE);
    } else this.appendText(spelt(this.cursor.text()));
  }

  /** Spark rounds every such number to a double. Here one stays as it is if that would change its value. */
  private copyFloat(): void {
    const text = this.cursor.text();
    const value = Number(text);
    const isShort = text.length <= 15 && value !== 0 && Number.isFinite(value);
    if (isShort || significantDigits(text) === significantDigits(String(value))) writeDouble(value, this);
    else this.copyUnquoted();
  }
}
