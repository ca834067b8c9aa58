// Finds one string in another. No UTF-8 character starts inside another, so bytes can be compared without decoding.
import { SluiceError } from '../../errors.js';
import { sameBytes, type Span } from '../bytes.js';
import { CHARACTERS } from './units.js';

const COMMA = 0x2c;

/** The first offset from `from` at which `part` starts, or -1. */
export function nextOffset({ bytes, end }: Span, part: Span, from: number): number {
  const length = part.end - part.start;
  if (length === 0) return from;
  const first = part.bytes[part.start];
  const last = end - length;
  for (let at = from; ; at++) {
    while (at <= last && bytes[at] !== first) at++;
    if (at > last) return -1;
    if (length === 1 || sameBytes(bytes, at + 1, part.bytes, part.start + 1, length - 1)) return at;
  }
}

function previousOffset({ bytes, start, end }: Span, part: Span, from: number): number {
  const length = part.end - part.start;
  for (let at = Math.min(from, end - length); at >= start; at--) {
    if (sameBytes(bytes, at, part.bytes, part.start, length)) return at;
  }
  return -1;
}

/** Where `part` starts for the nth time from `from`, going back if `nth` is negative, or -1. Occurrences may overlap. */
export function nthOffset(text: Span, part: Span, from: number, nth: number): number {
  const [find, step] = [nth > 0 ? nextOffset : previousOffset, Math.sign(nth)];
  let at = find(text, part, from);
  for (let left = Math.abs(nth); left > 1 && at >= 0; left--) at = find(text, part, at + step);
  return at;
}

export function hasPart(text: Span, part: Span): boolean {
  return nextOffset(text, part, text.start) >= 0;
}

export function hasPrefix({ bytes, start, end }: Span, prefix: Span): boolean {
  const length = prefix.end - prefix.start;
  return length <= end - start && sameBytes(bytes, start, prefix.bytes, prefix.start, length);
}

export function hasSuffix({ bytes, start, end }: Span, suffix: Span): boolean {
  const length = suffix.end - suffix.start;
  return length <= end - start && sameBytes(bytes, end - length, suffix.bytes, suffix.start, length);
}

/** The position of an occurrence, counted in characters from 1, or 0. A negative `from` searches back from the end. */
export function positionOf(text: Span, part: Span, from: number = 1, occurrence: number = 1): number {
  if (occurrence < 1) {
    throw new SluiceError('INVALID_ARGUMENT', `There is no occurrence ${occurrence} to find. Count them from 1.`);
  }
  if (part.start === part.end) return 1;
  if (from === 0 || (from < 0 && -from > CHARACTERS.count(text))) return 0;
  const at =
    from > 0
      ? nthOffset(text, part, CHARACTERS.forward(text, text.start, from - 1), occurrence)
      : nthOffset(text, part, CHARACTERS.back(text, text.end, -from), -occurrence);
  return at < 0 ? 0 : CHARACTERS.count(text, at) + 1;
}

/** Which item of a comma-separated list equals `item`, counted from 1, or 0. */
export function positionInList(item: Span, { bytes, start, end }: Span): number {
  for (let at = start, from = start, position = 1; at <= end; at++) {
    if (at < end && bytes[at] !== COMMA) continue;
    if (at - from === item.end - item.start && sameBytes(bytes, from, item.bytes, item.start, at - from))
      return position;
    from = at + 1;
    position++;
  }
  return 0;
}
