// Strings held as codes into a dictionary. Such a vector is like any other, but spells its values out only when they are
// first read. The loops that know of codings work on the codes instead, and so may never need that.
import type { Vector } from './batch.js';
import { gatherBytes } from './gather-bytes.js';

export interface Coding {
  /** Its values need not be distinct, nor all be used. It has at least one, and those under its nulls are arbitrary. */
  readonly dictionary: Vector;
  /** A row of the dictionary for each row, also for a null. */
  readonly codes: Int32Array;
}

/** Beside the vectors, so that a copy of one, by a spread or by `postMessage`, is a plain vector. */
const codings = new WeakMap<Vector, Coding>();

export function codingOf(source: Vector): Coding | undefined {
  return codings.get(source);
}

/** For a dictionary of strings or binary. It keeps `codes`, which must not change. */
export function codedVector(dictionary: Vector, codes: Int32Array, validity: Uint8Array | null): Vector {
  let plain: Vector | undefined;
  const spelt = (): Vector => (plain ??= gatherBytes(dictionary, codes, validity));
  const coded: Vector = {
    type: dictionary.type,
    length: codes.length,
    validity,
    get values() {
      return spelt().values;
    },
    get offsets() {
      return spelt().offsets;
    },
    children: undefined,
  };
  codings.set(coded, { dictionary, codes });
  return coded;
}

/** A few rows are spelt out at once, since they would keep a large dictionary alive. */
export function codedIfWorthIt(dictionary: Vector, codes: Int32Array, validity: Uint8Array | null): Vector {
  return (dictionary.length <= codes.length ? codedVector : gatherBytes)(dictionary, codes, validity);
}
