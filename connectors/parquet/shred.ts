// Takes a nested column apart into its plain values and their levels.
import type { Vector } from '../../src/compute/batch.js';
import { isValid } from '../../src/compute/bitmap.js';
import { concat } from '../../src/compute/concat.js';
import { gather, identityRows } from '../../src/compute/take.js';
import type { DataType } from '../../src/types/data-type.js';
import { encodeLevels, encodeValidity, type Levels } from './levels.js';
import { insideList, type Nesting, OUTERMOST } from './schema.js';

/** What one page holds. */
export interface Shred {
  /** The number of its levels. */
  readonly length: number;
  /** The runs of repetition levels, if there is a list, and of definition levels. */
  readonly levels: readonly Uint8Array[];
  /** In pieces. Their nulls are not stored. */
  readonly values: readonly Vector[];
}

interface Entries extends Levels {
  /** For each entry, its row in the vector at hand, or -1 if it ended at a null or an empty list. */
  readonly rows: Int32Array;
  readonly nesting: Nesting;
}

const ENDED = -1;

/** One for each plain value, in the order of the schema, of a column that comes in pieces. */
export function shred(type: DataType, pieces: readonly Vector[]): Shred[] {
  const length = pieces.reduce((total, piece) => total + piece.length, 0);
  if (!pieces[0].children) return [{ length, levels: [encodeValidity(pieces, length)], values: pieces }];
  const column = concat(type, pieces);
  const zeros = new Uint8Array(length);
  return optional(column, { definitions: zeros, repetitions: zeros, rows: identityRows(length), nesting: OUTERMOST });
}

function optional(column: Vector, outer: Entries): Shred[] {
  const [definitions, rows] = [outer.definitions.slice(), outer.rows.slice()];
  for (let entry = 0; entry < rows.length; entry++) {
    if (rows[entry] !== ENDED && isValid(column.validity, rows[entry])) definitions[entry]++;
    else rows[entry] = ENDED;
  }
  const nesting = { ...outer.nesting, level: outer.nesting.level + 1 };
  return required(column, { definitions, repetitions: outer.repetitions, rows, nesting });
}

function required(column: Vector, entries: Entries): Shred[] {
  const { type, children, offsets } = column;
  if (!children) {
    const { definitions, repetitions, rows, nesting } = entries;
    const levels = [encodeLevels(definitions, nesting.level)];
    if (nesting.depth > 0) levels.unshift(encodeLevels(repetitions, nesting.depth));
    const present = rows.filter((row) => row !== ENDED);
    return [{ length: rows.length, levels, values: [gather(column, present, null)] }];
  }
  if (!offsets) return children.flatMap((field) => optional(field, entries));
  const elements = elementsOf(offsets, entries);
  if (type.kind === 'array') return optional(children[0], elements);
  const [keys, values] = children[0].children ?? [];
  return [...required(keys, elements), ...optional(values, elements)];
}

/** An entry for each element, and one for each list that has none. */
function elementsOf(offsets: Int32Array, lists: Entries): Entries {
  const sizeOf = (row: number): number => (row === ENDED ? 0 : offsets[row + 1] - offsets[row]);
  const length = lists.rows.reduce((total, row) => total + Math.max(1, sizeOf(row)), 0);
  const nesting = insideList(lists.nesting);
  const definitions = new Uint8Array(length).fill(nesting.level);
  const repetitions = new Uint8Array(length).fill(nesting.depth);
  const rows = new Int32Array(length);
  for (let list = 0, entry = 0; list < lists.rows.length; list++) {
    const row = lists.rows[list];
    repetitions[entry] = lists.repetitions[list];
    if (sizeOf(row) > 0) {
      for (let element = offsets[row]; element < offsets[row + 1]; element++) rows[entry++] = element;
    } else {
      definitions[entry] = lists.definitions[list];
      rows[entry++] = ENDED;
    }
  }
  return { definitions, repetitions, rows, nesting };
}
