import { DataFrame } from '../api/data-frame.js';
import type { Flat } from '../api/row-types.js';
import { invalidArgument } from '../arguments.js';
import { quoted, SluiceError } from '../errors.js';
import { widerType } from '../types/coercion.js';
import { type DataType, isNested, typeName } from '../types/data-type.js';
import { columnNamed } from './column-named.js';

type RowOf<Frame> = Frame extends DataFrame<infer Row> ? Row : never;
type NamesOf<Rows> = Rows extends unknown ? keyof Rows : never;
type ValueOf<Rows, Name> = Rows extends unknown ? (Name extends keyof Rows ? Rows[Name] : null) : never;
type Concatenated<Rows> = Flat<{ [Name in NamesOf<Rows>]: ValueOf<Rows, Name> }>;

/**
 * The rows of all the frames, with every column that any of them has, in alphabetical order. A column that a frame
 * lacks is null in its rows.
 */
export function concatDfs<const Frames extends readonly DataFrame[]>(
  frames: Frames,
): DataFrame<Concatenated<RowOf<Frames[number]>>> {
  checkFrames(frames);
  checkTypesWiden(frames);
  const all = unionOf(frames);
  const names = all.columns.toSorted((a, b) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1));
  const ordered: DataFrame = all.select(...names.map(columnNamed));
  return ordered;
}

/** By halves, so that thousands of frames make a shallow plan. */
function unionOf(frames: readonly DataFrame[]): DataFrame {
  if (frames.length === 1) return frames[0];
  const half = frames.length >> 1;
  return unionOf(frames.slice(0, half)).unionByName(unionOf(frames.slice(half)), { allowMissingColumns: true });
}

function checkFrames(frames: unknown): void {
  if (!Array.isArray(frames) || frames.length === 0) {
    throw invalidArgument('The frames to concatenate', 'an array of at least one DataFrame', frames);
  }
  for (const [index, frame] of frames.entries()) {
    if (!(frame instanceof DataFrame)) throw invalidArgument(`The frame at index ${index}`, 'a DataFrame', frame);
    const names = frame.columns;
    const lower = names.map((name) => name.toLowerCase());
    const repeated = names.find((_, at) => lower.indexOf(lower[at]) < at);
    if (repeated === undefined) continue;
    throw new SluiceError(
      'AMBIGUOUS_REFERENCE',
      `The frame at index ${index} has more than one column named ${quoted(repeated)}. Rename them with toDF.`,
    );
  }
}

/** Stricter than a union, which would read text as numbers: it would turn '007' into 7, and fail later on a word. */
function checkTypesWiden(frames: readonly DataFrame[]): void {
  const widest = new Map<string, DataType>();
  for (const [index, frame] of frames.entries()) {
    for (const { name, type } of frame.schema.fields) {
      const earlier = widest.get(name.toLowerCase()) ?? type;
      // The union has its own rules for the parts of nested types.
      const wider = isNested(earlier) && isNested(type) ? earlier : widerType(earlier, type);
      if (!wider) {
        throw new SluiceError(
          'DATATYPE_MISMATCH',
          `The column ${quoted(name)} is ${typeName(type).toUpperCase()} in the frame at index ${index}, but ` +
            `${typeName(earlier).toUpperCase()} before it. Cast it to one type, or rename it in one of the frames.`,
        );
      }
      widest.set(name.toLowerCase(), wider);
    }
  }
}
