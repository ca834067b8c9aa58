// Most patterns, such as `dd/MM/yyyy HH:mm`, have every digit in a fixed place. One loop reads those, with no call for each part.
import { encodeText } from '../../bytes.js';
import type { Part } from './pattern.js';
import { DAY, HOUR, MINUTE, MONTH, type Reading, SECOND, YEAR } from './reading.js';

const FIELDS: Readonly<Partial<Record<string, number>>> = {
  yyyy: YEAR,
  MM: MONTH,
  dd: DAY,
  HH: HOUR,
  mm: MINUTE,
  ss: SECOND,
};

// A layout has a code for each byte of text: the byte itself, or one of these.
const DIGIT = 0x100;
/** Plus the field that it ends. */
const LAST_DIGIT = 0x200;

function codesOf(part: Part): number[] | undefined {
  if (part.kind === 'optional') return undefined;
  if (part.kind === 'text') return /\d/.test(part.text) ? undefined : [...encodeText(part.text)];
  const field = FIELDS[part.letter.repeat(part.count)];
  return field === undefined ? undefined : [...Array<number>(part.count - 1).fill(DIGIT), LAST_DIGIT + field];
}

/** `undefined` if the pattern has no fixed layout. */
export function fixedLayout(parts: readonly Part[]): Int32Array | undefined {
  const codes = parts.map(codesOf);
  return codes.every((ofPart) => ofPart !== undefined) ? Int32Array.from(codes.flat()) : undefined;
}

/** False if the text is not laid out so. It may still fit the pattern, for example with a year of five digits. */
export function readFixed(
  layout: Int32Array,
  bytes: Uint8Array,
  start: number,
  end: number,
  reading: Reading,
): boolean {
  if (end - start !== layout.length) return false;
  let value = 0;
  for (let at = 0; at < layout.length; at++) {
    const code = layout[at];
    const byte = bytes[start + at];
    if (code < DIGIT ? byte !== code : (byte - 0x30) >>> 0 > 9) return false;
    if (code >= DIGIT) value = 10 * value + byte - 0x30;
    if (code < LAST_DIGIT) continue;
    if (!reading.set(code - LAST_DIGIT, value)) return false;
    value = 0;
  }
  return true;
}
