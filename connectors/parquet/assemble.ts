// Finds the nulls and the lengths of structs and lists, from the levels of any column of plain values inside them.
import { bitmapBytes, setBit } from '../../src/compute/bitmap.js';
import type { Levels } from './levels.js';
import type { Nesting } from './schema.js';

/** How many values of this nesting there are, and which are not null. */
export function slotsOf(
  { definitions, repetitions }: Levels,
  { level, slotLevel, depth }: Nesting,
): { length: number; validity: Uint8Array | null } {
  const validity = new Uint8Array(bitmapBytes(definitions.length));
  let [length, nulls] = [0, 0];
  for (let entry = 0; entry < definitions.length; entry++) {
    if (repetitions[entry] > depth || definitions[entry] < slotLevel) continue;
    if (definitions[entry] >= level) setBit(validity, length);
    else nulls++;
    length++;
  }
  return { length, validity: nulls > 0 ? validity.slice(0, bitmapBytes(length)) : null };
}

/** Where each of `length` lists of this nesting starts among their elements. */
export function offsetsOf({ definitions, repetitions }: Levels, list: Nesting, length: number): Int32Array {
  const { level, slotLevel, depth } = list;
  const offsets = new Int32Array(length + 1);
  let [lists, elements, isOpen] = [0, 0, false];
  for (let entry = 0; entry < definitions.length; entry++) {
    const hasElement = definitions[entry] > level;
    if (repetitions[entry] <= depth) {
      if (definitions[entry] >= slotLevel) offsets[lists++] = elements;
      isOpen = hasElement;
    } else if (!isOpen || !hasElement) {
      throw new Error('a list goes on that is null or empty');
    }
    if (hasElement && repetitions[entry] <= depth + 1) elements++;
  }
  offsets[length] = elements;
  return offsets;
}
