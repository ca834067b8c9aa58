// Finds where rows start and end in text. Whether a row is valid JSON is for the decoder to say.
import { decodeText } from '../../src/compute/bytes.js';
import { BACKSLASH, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../../src/compute/text/json-text.js';
import { quoted } from '../../src/errors.js';
import { jsonModule, type LoadedText, loadText } from './kernels.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, isLineBreak, LF, skipSpace } from './tokens.js';

export interface Cut {
  /** Of each whole row. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** Where the text starts that is no whole row yet. */
  readonly rest: number;
  /** What is wrong at `rest`, if no later row can be found. */
  readonly problem?: string;
  /** Set if the text was put in the WebAssembly module. */
  readonly text?: LoadedText;
}

export interface RowCutter {
  /** The next call's text starts with the rest. */
  cut(text: Buffer, isLast: boolean): Cut;
  /** Whether the text may not end here. */
  readonly isOpen: boolean;
}

/**
 * Where the value that starts at `at` ends, or -1 if the text ends first. A string that is still open at a line break
 * ends the search too, since all that follows would be taken inside out.
 */
export function valueEnd(text: Uint8Array, at: number): number {
  const { length } = text;
  for (let depth = 0; at < length; at++) {
    const byte = text[at];
    if (byte === QUOTE) {
      for (at++; at < length && text[at] !== QUOTE; at++) {
        if (text[at] === BACKSLASH) at++;
        else if (text[at] === LF) return at;
      }
    } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
      if (--depth <= 0) return at + 1 + depth;
    } else if (depth === 0 && (byte === COMMA || isLineBreak(byte))) return at;
  }
  return -1;
}

export const lineCutter: RowCutter = {
  isOpen: false,

  cut(text, isLast) {
    const loaded = loadText(text, 0, text.length);
    const { shift, free } = loaded;
    // A row takes two bytes at least.
    const room = (text.length >> 1) + 2;
    const words = new Int32Array(jsonModule.memory(free + 12 * room), free, 3 * room);
    let count = jsonModule.exports.findLines(shift, text.length, free, free + 4 * room);
    let rest = skipSpace(text, words[count]);
    if (isLast && rest < text.length && (text[rest] !== OPEN_OBJECT || valueEnd(text, rest) >= 0)) {
      words[count] = rest;
      words[room + count++] = rest = text.length;
    }
    return { starts: words.slice(0, count), ends: words.slice(room, room + count), rest, text: loaded };
  },
};

/** For objects in any layout, on their own or in arrays. */
export class BracketCutter implements RowCutter {
  isOpen = false;
  private afterRow = false;

  cut(text: Buffer, isLast: boolean): Cut {
    const [starts, ends]: number[][] = [[], []];
    const stop = this.findRows(text, starts, ends, isLast);
    return { ...stop, starts: Int32Array.from(starts), ends: Int32Array.from(ends) };
  }

  private findRows(text: Buffer, starts: number[], ends: number[], isLast: boolean): Pick<Cut, 'rest' | 'problem'> {
    for (let at = skipSpace(text, 0); ; at = skipSpace(text, at)) {
      if (at === text.length) return { rest: at };
      const byte = text[at];
      if (byte === (this.isOpen ? CLOSE_ARRAY : OPEN_ARRAY) || (byte === COMMA && this.afterRow)) {
        if (byte !== COMMA) this.isOpen = !this.isOpen;
        this.afterRow = byte === CLOSE_ARRAY;
        at++;
        continue;
      }
      let end = valueEnd(text, at);
      if (end === at || (this.isOpen && this.afterRow)) {
        const found = quoted(decodeText(text, at, Math.min(at + 20, text.length)));
        return { rest: at, problem: `${found} stands where ${end === at ? 'an object' : 'a comma'} should be` };
      }
      if (end < 0 && isLast && byte !== OPEN_OBJECT && !this.isOpen) end = text.length;
      if (end < 0) return { rest: at };
      if (byte === OPEN_OBJECT && text[end - 1] !== CLOSE_OBJECT && text[end - 1] !== CLOSE_ARRAY)
        return { rest: end, problem: 'a string has no closing quote on its line' };
      starts.push(at);
      ends.push(end);
      [at, this.afterRow] = [end, true];
    }
  }
}
