// Base64 and the encoding of HTML forms, as Java writes and reads them.
import { quoted, SluiceError } from '../../errors.js';
import { type ByteBuffer, encodeText, type Span } from '../bytes.js';

const BASE64_DIGITS = encodeText('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const BASE64_VALUES = Int8Array.from({ length: 256 }, (_, byte) => BASE64_DIGITS.indexOf(byte));
/** These make the 76 characters of a MIME line. */
const BYTES_PER_LINE = 57;
const EQUALS = 0x3d;

export function toBase64(out: ByteBuffer, { bytes, start, end }: Span): Span {
  for (let at = start; at < end; at += 3) {
    if (at > start && (at - start) % BYTES_PER_LINE === 0) out.appendAscii('\r\n');
    const left = end - at;
    const bits = (bytes[at] << 16) | (left > 1 ? bytes[at + 1] << 8 : 0) | (left > 2 ? bytes[at + 2] : 0);
    for (let digit = 0; digit < 4; digit++) {
      out.appendByte(digit > left ? EQUALS : BASE64_DIGITS[(bits >> (18 - 6 * digit)) & 63]);
    }
  }
  return out;
}

/** Skips what is not a digit. The padding may be left out, but not be too short, and no digit may follow it. */
export function fromBase64(out: ByteBuffer, text: Span): Span {
  let [bits, spare, padding] = [0, 0, 0];
  for (let at = text.start; at < text.end; at++) {
    const value = BASE64_VALUES[text.bytes[at]];
    if (text.bytes[at] === EQUALS) padding++;
    if (value < 0) continue;
    if (padding > 0) throw notBase64(text);
    bits = (bits << 6) | value;
    spare += 6;
    if (spare >= 8) out.appendByte(bits >> (spare -= 8));
  }
  if (spare === 6 || (padding > 0 && (spare === 0 || 2 * padding < spare))) throw notBase64(text);
  return out;
}

function notBase64(text: Span): SluiceError {
  const problem = 'is not Base64: it is cut short, or wrongly padded';
  return new SluiceError('INVALID_ARGUMENT', `${quoted(text.toString())} ${problem}. Correct or filter it.`);
}

const URL_FORMS = Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  if (character === ' ') return '+';
  return /[\w.*-]/.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
});

export function toUrlForm(out: ByteBuffer, { bytes, start, end }: Span): Span {
  for (let at = start; at < end; at++) out.appendAscii(URL_FORMS[bytes[at]]);
  return out;
}

/** `undefined` if a `%` lacks its two digits. Bytes that are not UTF-8 become U+FFFD. */
export function fromUrlForm(text: string): string | undefined {
  if (/%(?![\da-f]{2})/i.test(text)) return undefined;
  const decodeRun = (run: string): string => Buffer.from(run.replaceAll('%', ''), 'hex').toString();
  return text.replaceAll('+', ' ').replace(/(?:%..)+/g, decodeRun);
}
