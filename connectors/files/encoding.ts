// Finds the encoding of text, and turns it into UTF-8. Encodings have their WHATWG names.
import { isAscii, isUtf8 } from 'node:buffer';
import { errorAt } from '../../src/errors.js';
import type { Option } from '../../src/options.js';

export const UTF_8 = 'utf-8';
export const WINDOWS_1252 = 'windows-1252';

/** The empty string stands for detection. */
export const ENCODING_OPTION: Option<string> = {
  fallback: '',
  alias: 'charset',
  expected: 'an encoding, such as UTF-8, UTF-16, windows-1252 or Shift_JIS',
  parse(given) {
    try {
      return new TextDecoder(given).encoding;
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
    // The zeros are the high bytes: on one side of each pair, and there also beside a line break.
    const high = zeros[1] > zeros[0] ? 1 : 0;
    const breaksLines = !sample.includes('\n') || sample.includes(high ? '\n\0' : '\0\n');
    if (breaksLines && zeros[high] > Math.max(sample.length / 8, 8 * zeros[1 - high]))
      return high ? 'utf-16le' : 'utf-16be';
  }
  const whole = sample.subarray(0, sample.findLastIndex((byte) => byte < 0x80) + 1);
  if (isAscii(whole)) return undefined;
  if (isUtf8(whole)) return UTF_8;
  // Damaged UTF-8 still has more characters that are right than wrong. Other encodings make few by chance.
  const text = whole.toString();
  const [wrong, beyondAscii] = [/\ufffd/g, /[\x80-\uffff]/g].map((pattern) => text.match(pattern)?.length ?? 0);
  return 2 * wrong <= beyondAscii ? UTF_8 : WINDOWS_1252;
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
