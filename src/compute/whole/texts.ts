// Functions of a column of strings, whose other arguments are constants.
import { BOOLEAN, INT } from '../../types/data-type.js';
import { type Vector, vector } from '../batch.js';
import { bitmapBytes } from '../bitmap.js';
import { ByteBuffer, copyBytes, Span } from '../bytes.js';
import type { WholeKernel } from '../codegen/formula.js';
import { lowerCase, upperCase } from '../text/letter-case.js';
import type { Anchors } from '../text/like.js';
import { copyOut, OFFSETS, OTHERS, PART_BYTES, put, RESULT, ROWS, scratch, VALUES, wordsAt } from './scratch.js';

/** The loops may read so far beyond the text. */
const MAX_PART_BYTES = 256;

/** Puts a column in the loops' memory, if it is no constant and fits. */
function load({ length, values, offsets }: Vector): [text: number, starts: number, count: number] | undefined {
  if (length === 1 || !offsets || offsets[length] > PART_BYTES) return undefined;
  return [put(VALUES, values.subarray(0, offsets[length])), put(ROWS, offsets), length];
}

type Search = [text: number, starts: number, count: number, part: number, length: number];

/** The part goes in last, since coded strings are spelt out in the same memory when they are first read. */
function loadWithPart(texts: Vector, part: Uint8Array | undefined): Search | undefined {
  if (!part || part.length === 0 || part.length > MAX_PART_BYTES) return undefined;
  const column = load(texts);
  return column && [...column, put(OTHERS, part), part.length];
}

function constantText(source: Vector): Uint8Array | undefined {
  return source.length === 1 ? (source.values.subarray(0, source.offsets?.[1]) as Uint8Array) : undefined;
}

/** What a loop has cut from these strings. */
function cutFrom({ type, length, validity }: Vector): Vector {
  const offsets = copyOut(OFFSETS, new Int32Array(length + 1));
  return vector(type, length, copyOut(RESULT, new Uint8Array(offsets[length])), validity, offsets);
}

export function rowsWithPart(texts: Vector, bytes: Uint8Array | undefined, anchors: Anchors): Vector | undefined {
  const search = loadWithPart(texts, bytes);
  if (!search) return undefined;
  const [{ length, validity }, { atStart, atEnd }] = [texts, anchors];
  if (atStart || atEnd) scratch.exports.matchEnds(...search, atStart, atEnd, RESULT);
  else scratch.exports.matchAnywhere(...search, RESULT);
  return vector(BOOLEAN, length, copyOut(RESULT, new Uint8Array(bitmapBytes(length))), validity);
}

/** For a function of a text and a part. */
export function wholeSearch(anchors: Anchors): WholeKernel {
  return ([texts, part]) => rowsWithPart(texts, constantText(part), anchors);
}

export const wholeLength: WholeKernel = ([texts], length) => {
  const column = texts.type.kind === 'string' && load(texts);
  if (!column) return undefined;
  scratch.exports.countCharacters(...column, RESULT);
  return vector(INT, length, copyOut(RESULT, new Int32Array(length)), texts.validity);
};

export const wholeSubstring: WholeKernel = ([texts, position, kept]) => {
  const suits = texts.type.kind === 'string' && position.length === 1 && kept.length === 1 && position.values[0] >= 0;
  const column = suits && load(texts);
  if (!column) return undefined;
  scratch.exports.sliceTexts(...column, position.values[0] - 1, kept.values[0], OFFSETS, RESULT);
  return cutFrom(texts);
};

export const wholeField: WholeKernel = ([texts, delimiter, nth]) => {
  const search = nth.length === 1 && nth.values[0] > 0 && loadWithPart(texts, constantText(delimiter));
  if (!search) return undefined;
  scratch.exports.cutFields(...search, nth.values[0] - 1, OFFSETS, RESULT);
  return cutFrom(texts);
};

/** `a` is the first letter that changes. Strings beyond ASCII are left to `change`, and must keep their lengths. */
function changingCase(a: string, change: typeof upperCase): WholeKernel {
  return ([texts], length) => {
    const column = load(texts);
    if (!column) return undefined;
    const others = wordsAt(RESULT, scratch.exports.flipCase(...column, a.charCodeAt(0), RESULT));
    const [text, out] = [new Span(texts.values as Uint8Array), new ByteBuffer()];
    const offsets = texts.offsets as Int32Array;
    const values = copyOut(VALUES, new Uint8Array(offsets[length]));
    for (let index = 0; index < others.length; index++) {
      text.start = offsets[others[index]];
      text.end = offsets[others[index] + 1];
      const { bytes, end } = change(out.clear(), text);
      if (end !== text.end - text.start) return undefined;
      copyBytes(bytes, 0, end, values, text.start);
    }
    return vector(texts.type, length, values, texts.validity, offsets);
  };
}

export const wholeUpper = changingCase('a', upperCase);
export const wholeLower = changingCase('A', lowerCase);
