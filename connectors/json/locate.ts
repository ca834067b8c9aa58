// Drives the WebAssembly kernel, which checks JSON objects and finds the values of their keys.
import { pieces } from '../../src/compute/batch.js';
import { ByteBuffer, decodeText, encodeText } from '../../src/compute/bytes.js';
import { LETTER_N, OPEN_OBJECT } from '../../src/compute/text/json-text.js';
import { quoted } from '../../src/errors.js';
import type { Messages } from '../messages.js';
import { jsonModule, type LoadedText, withText } from './kernels.js';
import { forEachPart, stringAt } from './tokens.js';

/** Notes that a row is malformed. `path` leads to the field at fault, if there is one, and `at` is the fault's byte. */
export type Reject = (row: number, reason: string, path?: readonly string[], at?: number) => void;

/** The kernel gets so many values at once, which then stay in the processor's cache. */
const PIECE_VALUES = 1 << 15;

const UNWANTED = -1;
const [NOT_UTF8, TOO_DEEP, NOT_OBJECT, TRAILING, HARD_KEY] = [2, 3, 4, 5, 6];

export class Locator {
  private readonly table = new ByteBuffer();
  private readonly exactSlots = new Map<string, number>();
  private readonly caselessSlots = new Map<string, number>();
  /** The slot of each wanted name. A name that is wanted twice has one. */
  private readonly slots: readonly number[];

  /** The starts and ends of the last result. */
  private bounds = new Int32Array(0);

  /** With `nonFinite`, bare NaN and Infinity are numbers, as Python writes them. */
  constructor(
    names: readonly string[],
    wanted: readonly number[],
    private readonly nonFinite: boolean,
  ) {
    const wantedNames = wanted.map((position) => names[position]);
    this.slots = wantedNames.map((name) => wantedNames.indexOf(name));
    for (const name of names) {
      const slot = wantedNames.indexOf(name);
      this.exactSlots.set(name, slot);
      this.addSpelling(name, slot < 0 ? UNWANTED : 2 * slot);
      if (this.caselessSlots.has(name.toLowerCase())) continue;
      this.caselessSlots.set(name.toLowerCase(), slot);
      if (slot >= 0) this.addSpelling(name.toLowerCase(), 2 * slot + 1);
    }
    this.table.appendInt32(-1);
  }

  /**
   * The values of each wanted key, valid until the next call. One that is missing or `null`, or whose object is
   * malformed, starts at -1.
   */
  locate(objects: Messages, reject: Reject): Messages[] {
    const { bytes, count } = objects;
    const size = 2 * count * this.slots.length;
    if (this.bounds.length < size) this.bounds = new Int32Array(size + (size >> 3));
    const part = (index: number): Int32Array => this.bounds.subarray(index * count, (index + 1) * count);
    const values = this.slots.map((_, slot) => ({ bytes, count, starts: part(2 * slot), ends: part(2 * slot + 1) }));
    const mostRows = Math.ceil(PIECE_VALUES / (values.length + 1));
    withText(objects, (text) => {
      for (const [first, length] of pieces(count, mostRows))
        this.locatePiece(objects, text, first, length, values, reject);
    });
    return this.slots.map((slot) => values[slot]);
  }

  private addSpelling(name: string, meaning: number): void {
    // In a key, a backslash starts an escape, so equal bytes would not be an equal name.
    if (name.includes('\\')) return;
    const bytes = encodeText(name);
    this.table.appendInt32(bytes.length);
    this.table.appendInt32(meaning);
    this.table.append(bytes);
    this.table.append(new Uint8Array(-bytes.length & 3));
  }

  private locatePiece(
    objects: Messages,
    { shift, free }: LoadedText,
    first: number,
    count: number,
    values: Messages[],
    reject: Reject,
  ): void {
    const last = first + count;
    const starts = (free + this.table.end) >> 2;
    const [ends, found] = [starts + count, starts + 2 * count];
    const exactRows = found + 2 * count * values.length;
    const notes = exactRows + values.length;
    const memory = jsonModule.memory(4 * (notes + 3 * count));
    const words = new Int32Array(memory);
    new Uint8Array(memory).set(this.table.view(), free);
    words.set(objects.starts.subarray(first, last), starts);
    words.set(objects.ends.subarray(first, last), ends);
    words.fill(-1, found, notes);
    const { locate } = jsonModule.exports;
    const noted = locate(
      4 * starts,
      4 * ends,
      count,
      shift,
      free,
      4 * found,
      4 * exactRows,
      4 * notes,
      Number(this.nonFinite),
    );
    values.forEach((value, slot) => {
      const at = found + 2 * slot * count;
      value.starts.set(words.subarray(at, at + count), first);
      value.ends.set(words.subarray(at + count, at + 2 * count), first);
    });
    for (let note = notes; note < notes + 3 * noted; note += 3) {
      const [row, kind] = [first + words[note], words[note + 1]];
      for (const value of values) value.starts[row] = -1;
      if (kind === HARD_KEY) this.locateByName(objects, row, values);
      else reject(row, describeFault(objects, row, kind, words[note + 2]), undefined, words[note + 2]);
    }
  }

  /** For a valid object with a key that the kernel cannot match: one with an escape, or with case beyond ASCII. */
  private locateByName({ bytes, starts }: Messages, row: number, values: Messages[]): void {
    const matchedExactly = new Set<number>();
    let key: string | undefined;
    forEachPart(bytes, bytes.indexOf(OPEN_OBJECT, starts[row]), (start, end) => {
      if (key === undefined) {
        key = stringAt(bytes, start, end);
        return;
      }
      const exact = this.exactSlots.get(key);
      const slot = exact ?? this.caselessSlots.get(key.toLowerCase()) ?? UNWANTED;
      key = undefined;
      if (slot === UNWANTED || (exact === undefined && matchedExactly.has(slot))) return;
      if (exact !== undefined) matchedExactly.add(slot);
      values[slot].starts[row] = bytes[start] === LETTER_N ? -1 : start;
      values[slot].ends[row] = end;
    });
  }
}

function describeFault({ bytes, starts, ends }: Messages, row: number, kind: number, at: number): string {
  const [start, end] = [starts[row], ends[row]];
  const place = `at byte ${at - start + 1}`;
  const rest = quoted(decodeText(bytes, at, Math.min(end, at + 20)));
  if (end - start > 1 && (bytes[start] >= 0xfe || (bytes[start] === 0) !== (bytes[start + 1] === 0)))
    return 'it is binary data or UTF-16, and not JSON in UTF-8';
  if (kind === NOT_UTF8) return `it is not valid UTF-8 ${place}`;
  if (kind === TOO_DEEP) return `it is nested more than 1000 deep ${place}`;
  if (kind === NOT_OBJECT) return at === end ? 'it is empty' : `it is not a JSON object, but starts with ${rest}`;
  if (kind === TRAILING) return `${rest} follows the JSON object, ${place}`;
  return at >= end ? 'the JSON is cut off' : `it is not valid JSON ${place}, where it has ${rest}`;
}
