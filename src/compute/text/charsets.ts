// The character sets that Spark's `encode` and `decode` know. Neither ever puts `?` for what it cannot convert.
import { isAscii, isUtf8 } from 'node:buffer';
import { quoted, SluiceError, suggest } from '../../errors.js';
import { viewOf } from '../bytes.js';

/** Each way gives `undefined` for what the set does not have. */
interface Charset {
  encode(text: string): Buffer | undefined;
  decode(bytes: Buffer): string | undefined;
}

const BYTE_ORDER_MARK = 0xfeff;

function singleByte(outside: RegExp, isValid: (bytes: Buffer) => boolean): Charset {
  return {
    encode: (text) => (outside.test(text) ? undefined : Buffer.from(text, 'latin1')),
    decode: (bytes) => (isValid(bytes) ? bytes.toString('latin1') : undefined),
  };
}

const UTF_16LE: Charset = {
  encode: (text) => Buffer.from(text, 'utf16le'),
  decode: (bytes) => {
    const text = bytes.toString('utf16le');
    return bytes.length % 2 === 0 && !/\p{Surrogate}/u.test(text) ? text : undefined;
  },
};

const UTF_16BE: Charset = {
  encode: (text) => UTF_16LE.encode(text)?.swap16(),
  decode: (bytes) => (bytes.length % 2 === 0 ? UTF_16LE.decode(Buffer.from(bytes).swap16()) : undefined),
};

const UTF_16: Charset = {
  encode: (text) => UTF_16BE.encode(text && String.fromCharCode(BYTE_ORDER_MARK) + text),
  decode: (bytes) => {
    if (bytes.length >= 2 && bytes.readUInt16LE() === BYTE_ORDER_MARK) return UTF_16LE.decode(bytes.subarray(2));
    return UTF_16BE.decode(bytes)?.replace(/^\ufeff/, '');
  },
};

const UTF_32: Charset = {
  encode: (text) => Buffer.from(Uint32Array.from(text, (one) => one.codePointAt(0) as number).buffer).swap32(),
  decode: (bytes) => {
    if (bytes.length % 4 !== 0) return undefined;
    const [words, littleEndian] = [viewOf(bytes), bytes.length > 0 && bytes.readUInt32LE() === BYTE_ORDER_MARK];
    const codes = Array.from({ length: bytes.length / 4 }, (_, index) => words.getUint32(4 * index, littleEndian));
    if (codes[0] === BYTE_ORDER_MARK) codes.shift();
    if (codes.some((code) => code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))) return undefined;
    return codes.map((code) => String.fromCodePoint(code)).join('');
  },
};

const CHARSETS = new Map<string, Charset>([
  ['US-ASCII', singleByte(/[\x80-\uffff]/, isAscii)],
  ['ISO-8859-1', singleByte(/[\u0100-\uffff]/, () => true)],
  ['UTF-8', { encode: (text) => Buffer.from(text), decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined) }],
  ['UTF-16', UTF_16],
  ['UTF-16BE', UTF_16BE],
  ['UTF-16LE', UTF_16LE],
  ['UTF-32', UTF_32],
]);

function charsetNamed(name: string): Charset {
  const charset = CHARSETS.get(name.toUpperCase());
  if (charset) return charset;
  const advice = suggest(name, [...CHARSETS.keys()]);
  throw new SluiceError('INVALID_ARGUMENT', `There is no character set ${quoted(name)}. ${advice}`);
}

export function encodeAs(text: string, charset: string): Uint8Array {
  const bytes = charsetNamed(charset).encode(text);
  if (bytes) return new Uint8Array(bytes);
  throw new SluiceError('INVALID_ARGUMENT', `${quoted(text)} has a character that ${charset} lacks. Use UTF-8.`);
}

export function decodeAs(bytes: Uint8Array, charset: string): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = charsetNamed(charset).decode(buffer);
  if (text !== undefined) return text;
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `The bytes ${quoted(buffer.toString('hex', 0, 64))} are not ${charset}. Name the character set that they are in.`,
  );
}
