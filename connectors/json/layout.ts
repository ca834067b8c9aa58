// Tells from the start of a file how its rows lie.
import { BACKSLASH, COLON, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../../src/compute/text/json-text.js';
import type { Findings } from '../files/notice.js';
import type { OpenedText, TextFile } from '../files/text-file.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, isLineBreak, skipSpace } from './tokens.js';

export interface JsonFile extends TextFile, Findings {
  /** Whether each line is a row. Otherwise rows are told apart by their brackets. */
  readonly byLine: boolean;
}

export function withLayout({ file, sample, detected }: OpenedText, multiLine: boolean | null): JsonFile {
  const start = skipSpace(sample, 0);
  if (startsArray(sample, start)) return { ...file, byLine: false, detected: [...detected, 'a JSON array'] };
  if (multiLine !== null) return { ...file, byLine: !multiLine, detected };
  if (sample[start] !== OPEN_OBJECT || startsWithLine(sample, start)) return { ...file, byLine: true, detected };
  return { ...file, byLine: false, detected: [...detected, 'objects that are not one to a line (option multiLine)'] };
}

/** A line such as `[INFO] started` may come before JSON Lines. */
function startsArray(sample: Uint8Array, start: number): boolean {
  const next = sample.at(skipSpace(sample, start + 1)) ?? CLOSE_ARRAY;
  return (
    sample[start] === OPEN_ARRAY && (next === OPEN_OBJECT || next === CLOSE_ARRAY || isLineBreak(sample[start + 1]))
  );
}

/** Whether the first object has a line to itself, or else is a broken line, which no valid JSON would go on from. */
function startsWithLine(sample: Uint8Array, start: number): boolean {
  const open: number[] = [];
  let [previous, severalLines] = [0, false];
  for (let at = start; at < sample.length; at++) {
    const byte = sample[at];
    if (open.length === 0 && at > start && (byte > 0x20 || isLineBreak(byte)))
      return !severalLines && byte !== OPEN_OBJECT && byte !== COMMA;
    severalLines ||= isLineBreak(byte);
    if (byte <= 0x20) continue;
    if (byte === QUOTE) {
      for (at++; at < sample.length && sample[at] !== QUOTE; at++) {
        if (sample[at] === BACKSLASH) at++;
        if (isLineBreak(sample[at])) return !severalLines;
      }
    } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      const fits = previous === COLON || previous === OPEN_ARRAY || (previous === COMMA && open.at(-1) === OPEN_ARRAY);
      if (at > start && !fits && isLineBreak(sample[at - 1])) return true;
      open.push(byte);
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) open.pop();
    previous = byte;
  }
  return !severalLines;
}
