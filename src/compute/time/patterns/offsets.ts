// The ways to spell an offset from UTC: `Z`, `+05`, `-0800`, `+05:30`, `GMT+8`.
import type { ByteBuffer } from '../../bytes.js';
import { writeDigits } from '../../text/digits.js';

export interface OffsetStyle {
  readonly prefix: '' | 'GMT';
  /** What stands for no offset, if not its digits. */
  readonly zero?: string;
  readonly separator: '' | ':';
  readonly hourDigits: 1 | 2;
  /** Of hours, minutes and seconds, so many are always there, and so many where they are not zero. */
  readonly least: number;
  readonly most: number;
}

/** By the number of letters, from one. */
const NUMERIC: readonly OffsetStyle[] = [
  { prefix: '', separator: '', hourDigits: 2, least: 1, most: 2 },
  { prefix: '', separator: '', hourDigits: 2, least: 2, most: 2 },
  { prefix: '', separator: ':', hourDigits: 2, least: 2, most: 2 },
  { prefix: '', separator: '', hourDigits: 2, least: 2, most: 3 },
  { prefix: '', separator: ':', hourDigits: 2, least: 2, most: 3 },
];
const SHORT_GMT: OffsetStyle = { prefix: 'GMT', zero: 'GMT', separator: ':', hourDigits: 1, least: 1, most: 3 };
const FULL_GMT: OffsetStyle = { ...SHORT_GMT, hourDigits: 2, least: 2 };

export const ISO_OFFSET: OffsetStyle = { ...NUMERIC[4], zero: 'Z' };

export function offsetStyle(letter: 'X' | 'x' | 'Z' | 'O', count: number): OffsetStyle {
  if (letter === 'x') return NUMERIC[count - 1];
  if (letter === 'X' || count === 5) return { ...NUMERIC[count - 1], zero: 'Z' };
  if (count === 4) return FULL_GMT;
  return letter === 'O' ? SHORT_GMT : NUMERIC[1];
}

/** The seconds in an hour, a minute and a second. */
export const OFFSET_UNITS: readonly number[] = [3600, 60, 1];

export function writeOffset(offset: number, style: OffsetStyle, out: ByteBuffer): void {
  if (offset === 0 && style.zero) return out.appendAscii(style.zero);
  const size = Math.abs(offset);
  const needed = style.most === 3 && size % 60 !== 0 ? 3 : size % 3600 >= 60 ? 2 : 1;
  out.appendAscii(style.prefix);
  out.appendAscii(offset < 0 ? '-' : '+');
  for (let part = 0; part < Math.max(style.least, needed); part++) {
    if (part > 0) out.appendAscii(style.separator);
    writeDigits(Math.floor(size / OFFSET_UNITS[part]) % 60, part === 0 ? style.hourDigits : 2, out);
  }
}
