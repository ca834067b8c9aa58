// Checks JSON values.
//
// A zero byte stands after the text being read. No rule of JSON accepts one, so no loop needs to test for the end.
// Functions take an address and give the one after what they read, or 0 for a fault.

export const QUOTE: u32 = 0x22;
export const COMMA: u32 = 0x2c;
const COLON: u32 = 0x3a;
export const BACKSLASH: u32 = 0x5c;
const OPEN_ARRAY: u32 = 0x5b;
export const OPEN_OBJECT: u32 = 0x7b;
export const CLOSE_OBJECT: u32 = 0x7d;
export const LETTER_N: u32 = 0x6e;
const MAX_DEPTH = 1000;

// What is noted about a text. locate.ts has the words for each.
export const UNEXPECTED = 1;
const NOT_UTF8 = 2;
const TOO_DEEP = 3;
export const NOT_OBJECT = 4;
export const TRAILING = 5;
export const HARD_KEY = 6;

// V8 would build a constant vector anew at each use, which takes longer than loading it.
const TWOS = memory.data<u32>([0x02020202, 0x02020202, 0x02020202, 0x02020202], 16);
const PAST_SPACES = memory.data<u32>([0x21212121, 0x21212121, 0x21212121, 0x21212121], 16);
const BACKSLASHES = memory.data<u32>([0x5c5c5c5c, 0x5c5c5c5c, 0x5c5c5c5c, 0x5c5c5c5c], 16);
const POINTS = memory.data<u32>([0x2e2e2e2e, 0x2e2e2e2e, 0x2e2e2e2e, 0x2e2e2e2e], 16);
const DIGITS_TO_LEAST = memory.data<u32>([0x50505050, 0x50505050, 0x50505050, 0x50505050], 16);
const PAST_DIGITS = memory.data<u32>([0x8a8a8a8a, 0x8a8a8a8a, 0x8a8a8a8a, 0x8a8a8a8a], 16);

let takesNonFinite = false;
export let fault = 0;
export let faultAt: usize = 0;

export function startText(nonFinite: bool): void {
  takesNonFinite = nonFinite;
  fault = 0;
}

export function fail(kind: i32, at: usize): usize {
  fault = kind;
  faultAt = at;
  return 0;
}

export function byteAt(at: usize): u32 {
  return <u32>load<u8>(at);
}

function skipSomeSpace(at: usize): usize {
  for (let byte = byteAt(at); byte == 0x20 || byte == 0x0a || byte == 0x0d || byte == 0x09; byte = byteAt(at)) at++;
  return at;
}

export function skipSpace(at: usize): usize {
  return byteAt(at) > 0x20 ? at : skipSomeSpace(at);
}

function skipEscape(at: usize): usize {
  const letter = byteAt(at + 1);
  if (letter == QUOTE || letter == BACKSLASH || letter == 0x2f || letter == 0x62 || letter == 0x66) return at + 2;
  if (letter == LETTER_N || letter == 0x72 || letter == 0x74) return at + 2;
  if (letter != 0x75) return fail(UNEXPECTED, at + 1);
  for (let digit = at + 2; digit < at + 6; digit++) {
    if (byteAt(digit) - 0x30 > 9 && (byteAt(digit) | 0x20) - 0x61 > 5) return fail(UNEXPECTED, digit);
  }
  return at + 6;
}

/** The limits on the second byte rule out overlong forms, surrogates and whatever is beyond U+10FFFF. */
function skipCharacter(at: usize): usize {
  const first = byteAt(at);
  const least: u32 = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
  const most: u32 = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
  if (first < 0xc2 || first > 0xf4 || byteAt(at + 1) < least || byteAt(at + 1) > most) return fail(NOT_UTF8, at);
  const end = at + (first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4);
  for (let next = at + 2; next < end; next++) if ((byteAt(next) & 0xc0) != 0x80) return fail(NOT_UTF8, at);
  return end;
}

/** A bit for each quote, backslash, control character and byte beyond ASCII. */
function stopsIn(bytes: v128): i32 {
  // This swaps the quote with the space. As signed numbers, the bytes beyond ASCII are below both.
  const low = i8x16.lt_s(v128.xor(bytes, v128.load(TWOS)), v128.load(PAST_SPACES));
  return i8x16.bitmask(v128.or(low, i8x16.eq(bytes, v128.load(BACKSLASHES))));
}

function skipString(at: usize): usize {
  at++;
  do {
    const stops = inline.always(stopsIn(v128.load(at))) | (inline.always(stopsIn(v128.load(at, 16))) << 16);
    if (stops == 0) {
      at += 32;
      continue;
    }
    at += ctz(stops);
    const byte = byteAt(at);
    if (byte == QUOTE) return at + 1;
    if (byte == BACKSLASH) at = inline.always(skipEscape(at));
    else at = byte < 0x20 ? fail(UNEXPECTED, at) : inline.always(skipCharacter(at));
  } while (at != 0);
  return 0;
}

function skipDigits(at: usize): usize {
  if (byteAt(at) - 0x30 > 9) return fail(UNEXPECTED, at);
  do at++;
  while (byteAt(at) - 0x30 <= 9);
  return at;
}

function skipExponent(at: usize): usize {
  return inline.always(skipDigits(byteAt(at + 1) == 0x2b || byteAt(at + 1) == 0x2d ? at + 2 : at + 1));
}

function skipAnyNumber(at: usize): usize {
  // `NaN`, and `Infi` and `nity`.
  if (takesNonFinite && (load<u32>(at) & 0xffffff) == 0x4e614e) return at + 3;
  if (byteAt(at) == 0x2d) at++;
  if (takesNonFinite && load<u32>(at) == 0x69666e49 && load<u32>(at, 4) == 0x7974696e) return at + 8;
  at = byteAt(at) == 0x30 ? at + 1 : skipDigits(at);
  if (at != 0 && byteAt(at) == 0x2e) at = skipDigits(at + 1);
  return at == 0 || (byteAt(at) | 0x20) != 0x65 ? at : skipExponent(at);
}

/**
 * Starts at a digit, and gives 0 unless the number is short and valid. Lengths of numbers cannot be
 * predicted, so it is measured without a branch.
 */
function skipUsualNumber(at: usize): usize {
  const bytes = v128.load(at);
  const digits = i8x16.bitmask(i8x16.lt_s(i8x16.add(bytes, v128.load(DIGITS_TO_LEAST)), v128.load(PAST_DIGITS)));
  // Adding one carries to the first byte that is no digit. A point there counts as one, if a digit follows it.
  const point = i8x16.bitmask(i8x16.eq(bytes, v128.load(POINTS))) & (digits >> 1) & (digits + 1);
  const length = ctz((digits | point) + 1);
  if (length >= 15) return 0;
  const startsWithZero = <i32>(byteAt(at) == 0x30);
  if (startsWithZero & (digits >> 1)) return 0;
  return (byteAt(at + length) | 0x20) == 0x65 ? inline.always(skipExponent(at + length)) : at + length;
}

/** Gives 0 for all that is not a string, a usual number or a word. It calls nothing. */
export function skipUsualValue(at: usize): usize {
  const first = byteAt(at);
  if (first == QUOTE) return inline.always(skipString(at));
  if (first - 0x30 <= 9) return inline.always(skipUsualNumber(at));
  // `null`, `true` and `fals`.
  const word = load<u32>(at);
  if (word == 0x6c6c756e || word == 0x65757274) return at + 4;
  if (word == 0x736c6166 && byteAt(at + 4) == 0x65) return at + 5;
  return first == 0x2d && byteAt(at + 1) - 0x30 <= 9 ? inline.always(skipUsualNumber(at + 1)) : 0;
}

export function skipColon(at: usize): usize {
  at = inline.always(skipSpace(at));
  return byteAt(at) == COLON ? inline.always(skipSpace(at + 1)) : fail(UNEXPECTED, at);
}

export function skipKey(at: usize): usize {
  return byteAt(at) == QUOTE ? skipString(at) : fail(UNEXPECTED, at);
}

function skipNested(at: usize, depth: i32): usize {
  if (depth == MAX_DEPTH) return fail(TOO_DEEP, at);
  const close = byteAt(at) + 2;
  at = inline.always(skipSpace(at + 1));
  if (byteAt(at) == close) return at + 1;
  while (true) {
    if (close == CLOSE_OBJECT && ((at = skipKey(at)) == 0 || (at = inline.always(skipColon(at))) == 0)) return 0;
    if ((at = inline.always(skipValue(at, depth + 1))) == 0) return 0;
    at = inline.always(skipSpace(at));
    if (byteAt(at) != COMMA) return byteAt(at) == close ? at + 1 : fail(UNEXPECTED, at);
    at = inline.always(skipSpace(at + 1));
  }
}

export function skipValue(at: usize, depth: i32): usize {
  const first = byteAt(at);
  if (first == OPEN_OBJECT || first == OPEN_ARRAY) return skipNested(at, depth);
  const end = inline.always(skipUsualValue(at));
  return end != 0 || first == QUOTE ? end : skipAnyNumber(at);
}
