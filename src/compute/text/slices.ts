// Parts of a string. Each function points `view` at its part, and copies nothing.
import { SluiceError } from '../../errors.js';
import { sameBytes, type Span } from '../bytes.js';
import { nextOffset, nthOffset } from './search.js';
import { CHARACTERS, type Units } from './units.js';

function pointAt(view: Span, { bytes }: Span, start: number, end: number): Span {
  view.bytes = bytes;
  view.start = start;
  view.end = end;
  return view;
}

/** `position` counts from 1, or from the end if it is negative. What lies before the start uses up `length` too. */
export function slice(view: Span, units: Units, text: Span, position: number, length: number): Span {
  const skipped = position < 0 ? units.count(text) + position : Math.max(position - 1, 0);
  const start = units.forward(text, text.start, skipped);
  const kept = length + Math.min(skipped, 0);
  return pointAt(view, text, start, kept >= text.end - start ? text.end : units.forward(text, start, kept));
}

export function head(view: Span, units: Units, text: Span, length: number): Span {
  return pointAt(view, text, text.start, units.forward(text, text.start, length));
}

export function tail(view: Span, text: Span, length: number): Span {
  return pointAt(view, text, CHARACTERS.back(text, text.end, length), text.end);
}

/** What comes before the nth delimiter, or after the nth from the end if `nth` is negative. */
export function upToDelimiter(view: Span, text: Span, delimiter: Span, nth: number): Span {
  const width = delimiter.end - delimiter.start;
  if (width === 0 || nth === 0) return pointAt(view, text, 0, 0);
  const at = nthOffset(text, delimiter, nth > 0 ? text.start : text.end, nth);
  if (at < 0) return text;
  return nth > 0 ? pointAt(view, text, text.start, at) : pointAt(view, text, at + width, text.end);
}

function fieldEnd(text: Span, delimiter: Span, from: number): number {
  const at = delimiter.start === delimiter.end ? -1 : nextOffset(text, delimiter, from);
  return at < 0 ? text.end : at;
}

/** The nth of the fields between delimiters, or the nth from the end if it is negative. */
export function field(view: Span, text: Span, delimiter: Span, nth: number): Span {
  if (nth === 0) {
    throw new SluiceError('INVALID_ARRAY_INDEX', 'split_part has no part 0. The first is 1, and the last is -1.');
  }
  const width = delimiter.end - delimiter.start;
  let start = text.start;
  let end = fieldEnd(text, delimiter, start);
  let skipped = nth > 0 ? nth - 1 : nth + 1;
  if (nth < 0) for (let at = end; at < text.end; at = fieldEnd(text, delimiter, at + width)) skipped++;
  for (; skipped > 0 && end < text.end; skipped--) {
    start = end + width;
    end = fieldEnd(text, delimiter, start);
  }
  return pointAt(view, text, start, skipped === 0 ? end : start);
}

function isAmong({ bytes, start, end }: Span, text: Span, from: number, to: number): boolean {
  for (let at = start; at <= end - (to - from); at++)
    if (sameBytes(bytes, at, text.bytes, from, to - from)) return true;
  return false;
}

export function trimStart(view: Span, text: Span, characters: Span): Span {
  let { start } = text;
  while (start < text.end) {
    const next = CHARACTERS.forward(text, start, 1);
    if (!isAmong(characters, text, start, next)) break;
    start = next;
  }
  return pointAt(view, text, start, text.end);
}

export function trimEnd(view: Span, text: Span, characters: Span): Span {
  let { end } = text;
  while (end > text.start) {
    const previous = CHARACTERS.back(text, end, 1);
    if (!isAmong(characters, text, previous, end)) break;
    end = previous;
  }
  return pointAt(view, text, text.start, end);
}

export function trimBoth(view: Span, text: Span, characters: Span): Span {
  return trimEnd(view, trimStart(view, text, characters), characters);
}
