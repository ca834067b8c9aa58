// Finds the encoding of text, and turns it into UTF-8. Encodings have their WHATWG names.
import { isAscii, isUtf8 } from 'node:buffer';
import { errorAt } from '../../src/errors.js';
import type { Option } from '../../src/options.js';

export const UTF_8 = 'utf-8';
export const WINDOWS_1252 = 'windows-1252';
/** Of either byte order. */
export const UTF_16 = 'utf-16';
/** A code page that cannot be named. */
const UNKNOWN = 'unknown';

/** What Windows, Java and Python call encodings that WHATWG names otherwise. */
const ALIASES = new Map([
  ['cp874', 'windows-874'],
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp949', 'euc-kr'],
  ['cp950', 'big5'],
  ['latin-1', WINDOWS_1252],
  ['utf-8-sig', UTF_8],
]);

/** The empty string stands for detection. */
export const ENCODING_OPTION: Option<string> = {
  fallback: '',
  alias: 'charset',
  expected: 'an encoding, such as UTF-8, UTF-16, windows-1252 or Shift_JIS',
  parse(given) {
    if (/^utf-?16$/i.test(given)) return UTF_16;
    try {
      return new TextDecoder(ALIASES.get(given.toLowerCase()) ?? given).encoding;
    } catch {
      return undefined;
    }
  },
};

const MARKS: readonly (readonly [hex: string, encoding: string])[] = [
  ['efbbbf', UTF_8],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** The encoding that a byte-order mark declares. */
export function markedEncoding(start: Buffer): string | undefined {
  return MARKS.find(([hex]) => start.toString('hex', 0, 3).startsWith(hex))?.[1];
}

/** `undefined` for ASCII, which tells nothing. The sample may end inside a character. */
export function guessEncoding(sample: Buffer): string | undefined {
  if (sample.includes(0)) {
    const zeros = [0, 0];
    for (let at = 0; at < sample.length; at++) if (sample[at] === 0) zeros[at & 1]++;
    // The zeros are the high bytes: on one side of each pair, and there also beside most line breaks.
    const high = zeros[1] > zeros[0] ? 1 : 0;
    const [breaks, paired] = ['\n', high ? '\n\0' : '\0\n'].map(
      (end) => sample.toString('latin1').split(end).length - 1,
    );
    const breaksLines = breaks === 0 || 2 * paired > breaks;
    if (breaksLines && zeros[high] > Math.max(sample.length / 8, 8 * zeros[1 - high]))
      return high ? 'utf-16le' : 'utf-16be';
  }
  const whole = sample.subarray(0, sample.findLastIndex((byte) => byte < 0x80) + 1);
  if (isAscii(whole)) return undefined;
  if (isUtf8(whole)) return UTF_8;
  // Damaged UTF-8 still has more characters that are right than wrong. Other encodings make few by chance.
  const text = whole.toString();
  const [wrong, beyondAscii] = [/\ufffd/g, /[\x80-\uffff]/g].map((pattern) => text.match(pattern)?.length ?? 0);
  if (2 * wrong <= beyondAscii) return UTF_8;
  return isWestern(whole.toString('latin1')) ? WINDOWS_1252 : UNKNOWN;
}

/**
 * Western text has its accents among plain letters. Other scripts make whole words of such bytes, or have many that
 * Windows-1252 hardly uses. A repeated sign, as in €€€, is no word.
 */
function isWestern(bytes: string): boolean {
  const count = (pattern: RegExp): number => bytes.match(pattern)?.join('').length ?? 0;
  const foreign =
    count(/[\x80-\x9f\xa1-\xff]{3,}|[\x81-\x83\x8d\x8f\x90\x9d][\x80-\xff]?/g) - count(/([\x80-\xff])\1{2,}/g);
  return foreign < 3 || 2 * foreign <= count(/[\x80-\xff]/g);
}

/** `given` is the option. `undefined` if neither it nor the sample tells. */
export function unmarkedEncoding(file: string, sample: Buffer, given: string): string | undefined {
  if (given !== '' && given !== UTF_16) return given;
  const guess = guessEncoding(sample);
  if (given === UTF_16) return guess === 'utf-16be' ? guess : 'utf-16le';
  if (guess !== UNKNOWN) return guess;
  const remedy = 'Set the option encoding, to windows-1251, GBK, Shift_JIS or windows-1252 for example.';
  throw errorAt('INVALID_OPTION', { file }, `the text is not UTF-8, and does not look like Windows-1252. ${remedy}`);
}

export function fromWindows1252(bytes: Uint8Array): Buffer {
  // Unless it streams, the decoder of some versions of Node reads ISO-8859-1 instead.
  return Buffer.from(new TextDecoder(WINDOWS_1252).decode(bytes, { stream: true }));
}

/** Call it with each piece of a file, and then with none. It drops a byte-order mark. */
export function transcoder(file: string, encoding: string): (bytes?: Uint8Array) => Buffer {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (bytes) => {
    try {
      return Buffer.from(decoder.decode(bytes, { stream: bytes !== undefined }));
    } catch {
      throw bytes
        ? errorAt('CORRUPT_FILE', { file }, `the text is not valid ${encoding}. Set the option encoding.`)
        : errorAt('TRUNCATED_FILE', { file }, 'the file is cut off inside a character. Download or copy it again.');
    }
  };
}
