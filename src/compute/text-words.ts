// Strings four bytes at a time. The last word of one overlaps the word before it, so no loop is needed for the rest.

import type { Vector } from './batch.js';
import { viewOf } from './bytes.js';
import { textsHashedWhole } from './whole/hashes.js';

const MULTIPLIER = 0x9e3779b1 | 0;

/** A hash of each string. What lies under a null has one too. */
export function hashTexts(texts: Vector, hashes: Int32Array): void {
  if (textsHashedWhole(texts, hashes)) return;
  const { length, values, offsets } = texts;
  const [view, bounds] = [viewOf(values as Uint8Array), offsets as Int32Array];
  for (let row = 0; row < length; row++) {
    const start = bounds[row];
    const end = bounds[row + 1];
    let hash = Math.imul(end - start, 0x85ebca6b);
    let last = 0;
    if (end - start < 4) {
      for (let at = start; at < end; at++) last = (last << 8) | view.getUint8(at);
    } else {
      for (let at = start; at < end - 4; at += 4)
        hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at, true), MULTIPLIER);
      last = view.getInt32(end - 4, true);
    }
    hash = Math.imul(hash ^ (hash >>> 15) ^ last, MULTIPLIER);
    hash = Math.imul(hash ^ (hash >>> 15), MULTIPLIER);
    hashes[row] = hash ^ (hash >>> 16);
  }
}

export function sameText(a: DataView, startA: number, b: DataView, startB: number, length: number): boolean {
  let difference = 0;
  if (length < 4) {
    for (let at = 0; at < length; at++) difference |= a.getUint8(startA + at) ^ b.getUint8(startB + at);
    return difference === 0;
  }
  for (let at = 0; at < length - 4; at += 4)
    difference |= a.getInt32(startA + at, true) ^ b.getInt32(startB + at, true);
  return (difference | (a.getInt32(startA + length - 4, true) ^ b.getInt32(startB + length - 4, true))) === 0;
}

export function copyText(source: DataView, from: number, target: DataView, to: number, length: number): void {
  if (length < 4) {
    for (let at = 0; at < length; at++) target.setUint8(to + at, source.getUint8(from + at));
    return;
  }
  for (let at = 0; at < length - 4; at += 4) target.setInt32(to + at, source.getInt32(from + at, true), true);
  target.setInt32(to + length - 4, source.getInt32(from + length - 4, true), true);
}
