// Strings held as codes into a dictionary. Such a vector is like any other, but spells its values out only when they are
// first read. The loops that know of codings work on the codes instead, and so may never need that.
import type { DataType } from '../types/data-type.js';
import type { Values, Vector } from './batch.js';
import { gatherBytes } from './gather-bytes.js';

export interface Coding {
  /** Its values need not be distinct, nor all be used. It has at least one, and those under its nulls are arbitrary. */
  readonly dictionary: Vector;
  /** A row of the dictionary for each row, also for a null. */
  readonly codes: Int32Array;
}

/**
 * Its coding is private and its getters are its own, so that a copy by a spread or by `postMessage` is a plain vector.
 * All share those getters: V8 would keep a new one, and so the codes, until its next major collection.
 */
class CodedVector implements Vector {
  static readonly #GETTERS: PropertyDescriptorMap = {
    values: {
      enumerable: true,
      get(this: CodedVector): Values {
        return this.#spelt().values;
      },
    },
    offsets: {
      enumerable: true,
      get(this: CodedVector): Int32Array | null {
        return this.#spelt().offsets;
      },
    },
  };

  readonly type: DataType;
  readonly length: number;
  readonly validity: Uint8Array | null;
  readonly children = undefined;
  declare readonly values: Values;
  declare readonly offsets: Int32Array | null;
  readonly #coding: Coding;
  #plain: Vector | undefined;

  constructor(dictionary: Vector, codes: Int32Array, validity: Uint8Array | null) {
    this.type = dictionary.type;
    this.length = codes.length;
    this.validity = validity;
    this.#coding = { dictionary, codes };
    Object.defineProperties(this, CodedVector.#GETTERS);
  }

  static codingOf(source: Vector): Coding | undefined {
    return #coding in source ? source.#coding : undefined;
  }

  #spelt(): Vector {
    return (this.#plain ??= gatherBytes(this.#coding.dictionary, this.#coding.codes, this.validity));
  }
}

export function codingOf(source: Vector): Coding | undefined {
  return CodedVector.codingOf(source);
}

/** For a dictionary of strings or binary. It keeps `codes`, which must not change. */
export function codedVector(dictionary: Vector, codes: Int32Array, validity: Uint8Array | null): Vector {
  return new CodedVector(dictionary, codes, validity);
}

/** A few rows are spelt out at once, since they would keep a large dictionary alive. */
export function codedIfWorthIt(dictionary: Vector, codes: Int32Array, validity: Uint8Array | null): Vector {
  return (dictionary.length <= codes.length ? codedVector : gatherBytes)(dictionary, codes, validity);
}
