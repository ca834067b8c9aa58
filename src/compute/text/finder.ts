// Finds a string that is known ahead, while looking at few of the text's bytes.
import { sameBytes, Span } from '../bytes.js';
import { nextOffset } from './search.js';

/** A mask has room for the places of so many bytes. */
const MAX_KNOWN_BYTES = 30;

/**
 * Wherever a part of n bytes lies, it covers one of the pairs of bytes that are n - 1 apart. So only those are looked
 * up, and unlike the skips of Boyer and Moore, no step waits for the one before.
 */
export class Finder {
  /** For each byte, a bit for each place that it has in the part. */
  private readonly places = new Int32Array(256);
  private readonly part: Span;
  private readonly step: number;

  constructor(part: Uint8Array) {
    const known = part.subarray(0, MAX_KNOWN_BYTES);
    known.forEach((byte, place) => (this.places[byte] |= 1 << place));
    this.part = new Span(part);
    this.step = known.length - 1;
  }

  /** The first offset from `from` at which the part starts, or -1. */
  next(text: Span, from: number): number {
    const { places, part, step } = this;
    if (step < 1) return nextOffset(text, part, from);
    const { bytes } = text;
    const lastStart = text.end - part.end;
    for (let at = from + step - 1; at < lastStart + step; at += step) {
      for (let fits = places[bytes[at]] & (places[bytes[at + 1]] >> 1); fits !== 0;) {
        const place = 31 - Math.clz32(fits);
        if (at - place <= lastStart && sameBytes(bytes, at - place, part.bytes, 0, part.end)) return at - place;
        fits ^= 1 << place;
      }
    }
    return -1;
  }
}

export function compileContains(part: Uint8Array): (text: Span) => boolean {
  const finder = new Finder(part);
  return (text) => finder.next(text, text.start) >= 0;
}
