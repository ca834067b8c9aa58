// Notes what kinds of value each place in valid JSON has held.
import { decodeText, sameBytes } from '../../src/compute/bytes.js';
import { BACKSLASH, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../../src/compute/text/json-text.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, skipSpace, stringAt } from './tokens.js';

/** The bits of `Shape.kinds`. */
export const KIND = {
  integer: 1,
  /** An integer that a double may round. */
  long: 2,
  /** An integer beyond 64 bits. */
  huge: 4,
  fraction: 8,
  /** NaN or an infinity, bare or in quotes as Spark and Sluice write it. */
  nonFinite: 16,
  quotedNonFinite: 32,
  string: 64,
  boolean: 128,
  array: 256,
  object: 512,
} as const;

/** Plain data, so that it can be sent as JSON. */
export interface Shape {
  /** The key that it was found under. */
  readonly name: string;
  kinds: number;
  /** The most digits that a number has had before its point, and after it. */
  digits: number;
  scale: number;
  /** Whether an object has had this key together with one that differs only in case. */
  twin: boolean;
  element?: Shape;
  readonly members: Shape[];
}

export const MAX_KEYS = 10_000;
const MAX_DEPTH = 100;

/** Says which limit the data is beyond. */
export class TooComplex extends Error {}

export const TOO_MANY_KEYS = `there are more than ${MAX_KEYS} different keys. Give a schema, with a MAP for objects whose keys are data.`;

export function newShape(name: string = ''): Shape {
  return { name, kinds: 0, digits: 0, scale: 0, twin: false, members: [] };
}

/** A shape, with what makes it quick to add to. */
class Place {
  element: Place | undefined;
  readonly members = new Map<string, Place>();
  /** The member that came first last time, and the one that came after this one. Keys mostly keep their order. */
  first: Place | undefined;
  next: Place | undefined;
  /** Shared by the keys that differ only in case: where the object starts that last had one, and which it was. */
  sighting: { object: number; place?: Place } = { object: -1 };
  readonly sightings = new Map<string, Place['sighting']>();

  constructor(
    readonly shape: Shape,
    /** The key as it was first written, with its quotes. */
    readonly spelling: Uint8Array = new Uint8Array(0),
  ) {}
}

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
const [LETTER_F, LETTER_N, LETTER_T, CAPITAL_I, CAPITAL_N] = [0x66, 0x6e, 0x74, 0x49, 0x4e];
const NON_FINITE = ['NaN', 'Infinity', '-Infinity'];
const LONG_LIMITS = ['9223372036854775807', '9223372036854775808'];

function skipDigits(bytes: Uint8Array, at: number): number {
  while ((bytes[at] - ZERO) >>> 0 <= 9 && at < bytes.length) at++;
  return at;
}

function stringEnd(bytes: Uint8Array, at: number): number {
  for (at++; bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
  return at + 1;
}

export class ShapeFinder {
  readonly shape: Shape = newShape();
  private readonly root = new Place(this.shape);
  private keys = 0;
  private objects = 0;

  /** The object that starts at `at` must be valid JSON. */
  add(bytes: Uint8Array, at: number): void {
    this.value(bytes, bytes.indexOf(OPEN_OBJECT, at), this.root, 0);
  }

  /** Like those below, it gives the position after what it read. */
  private value(bytes: Uint8Array, at: number, place: Place, depth: number): number {
    const { shape } = place;
    const first = bytes[at];
    if (first === QUOTE) {
      const end = stringEnd(bytes, at);
      if ((shape.kinds & KIND.string) === 0)
        shape.kinds |= NON_FINITE.includes(stringAt(bytes, at, end)) ? KIND.quotedNonFinite : KIND.string;
      return end;
    }
    if (first === LETTER_N) return at + 4;
    if (first === LETTER_T || first === LETTER_F) {
      shape.kinds |= KIND.boolean;
      return at + (first === LETTER_T ? 4 : 5);
    }
    if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) return addNumber(bytes, at, shape);
    if (depth === MAX_DEPTH)
      throw new TooComplex(`values are nested more than ${MAX_DEPTH} deep. Give a schema that reads them as STRING.`);
    shape.kinds |= first === OPEN_OBJECT ? KIND.object : KIND.array;
    at = skipSpace(bytes, at + 1);
    return first === OPEN_OBJECT ? this.members(bytes, at, place, depth) : this.elements(bytes, at, place, depth);
  }

  private elements(bytes: Uint8Array, at: number, place: Place, depth: number): number {
    place.element ??= new Place((place.shape.element = newShape()));
    while (bytes[at] !== CLOSE_ARRAY) at = skipComma(bytes, this.value(bytes, at, place.element, depth + 1));
    return at + 1;
  }

  private members(bytes: Uint8Array, at: number, place: Place, depth: number): number {
    const object = this.objects++;
    for (let before: Place | undefined; bytes[at] !== CLOSE_OBJECT;) {
      let member: Place | undefined = before ? before.next : place.first;
      if (member && sameBytes(bytes, at, member.spelling, 0, member.spelling.length)) at += member.spelling.length;
      else {
        const end = stringEnd(bytes, at);
        member = this.memberOf(place, bytes.subarray(at, end));
        if (before) before.next = member;
        else place.first = member;
        at = end;
      }
      const { sighting } = member;
      if (sighting.object === object && sighting.place !== member) member.shape.twin = true;
      sighting.object = object;
      sighting.place = member;
      at = skipComma(bytes, this.value(bytes, skipSpace(bytes, skipSpace(bytes, at) + 1), member, depth + 1));
      before = member;
    }
    return at + 1;
  }

  private memberOf({ members, sightings, shape }: Place, spelling: Uint8Array): Place {
    const name = stringAt(spelling, 0, spelling.length);
    const known = members.get(name);
    if (known) return known;
    if (++this.keys > MAX_KEYS) throw new TooComplex(TOO_MANY_KEYS);
    const member = new Place(newShape(name), spelling.slice());
    member.sighting = sightings.get(name.toLowerCase()) ?? member.sighting;
    sightings.set(name.toLowerCase(), member.sighting);
    members.set(name, member);
    shape.members.push(member.shape);
    return member;
  }
}

function skipComma(bytes: Uint8Array, at: number): number {
  at = skipSpace(bytes, at);
  return bytes[at] === COMMA ? skipSpace(bytes, at + 1) : at;
}

function addNumber(bytes: Uint8Array, at: number, shape: Shape): number {
  const start = bytes[at] === MINUS ? at + 1 : at;
  if (bytes[start] === CAPITAL_N || bytes[start] === CAPITAL_I) {
    shape.kinds |= KIND.nonFinite;
    return start + (bytes[start] === CAPITAL_N ? 3 : 8);
  }
  const point = skipDigits(bytes, start);
  let end = bytes[point] === POINT ? skipDigits(bytes, point + 1) : point;
  let digits = bytes[start] === ZERO ? 0 : point - start;
  let scale = Math.max(0, end - point - 1);
  if ((bytes[end] | 0x20) === 0x65) {
    const exponentStart = end + 1;
    end = skipDigits(bytes, end + 2);
    // Beyond a thousand, it is enough to know that no decimal holds it.
    const exponent = Math.max(-1000, Math.min(1000, Number(decodeText(bytes, exponentStart, end))));
    digits += exponent;
    scale -= exponent;
  }
  if (end > point) shape.kinds |= KIND.fraction;
  else if (digits < 16) shape.kinds |= KIND.integer;
  else shape.kinds |= kindOfLong(decodeText(bytes, start, end), LONG_LIMITS[start - at]);
  if (digits > shape.digits) shape.digits = digits;
  if (scale > shape.scale) shape.scale = scale;
  return end;
}

function kindOfLong(digits: string, limit: string): number {
  if (digits.length === 16 && Number.isSafeInteger(Number(digits))) return KIND.integer;
  return digits.length < limit.length || (digits.length === limit.length && digits <= limit) ? KIND.long : KIND.huge;
}
