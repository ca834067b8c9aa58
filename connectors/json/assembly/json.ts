// Checks JSON text and finds the values of wanted keys. This is AssemblyScript, which the build compiles to
// WebAssembly. The caller lays out the memory, with 64 spare bytes after the text; nothing is allocated here.
//
// A zero byte stands after the text being read. No rule of JSON accepts one, so no loop needs to test for the end.
// Functions take an address and give the one after what they read, or 0 for a fault.
export * from '../../files/assembly/plain/block';
export * from './parts/lines';
export * from './parts/values';

const QUOTE: u32 = 0x22;
const COMMA: u32 = 0x2c;
const COLON: u32 = 0x3a;
const BACKSLASH: u32 = 0x5c;
const OPEN_ARRAY: u32 = 0x5b;
const OPEN_OBJECT: u32 = 0x7b;
const CLOSE_OBJECT: u32 = 0x7d;
const LETTER_N: u32 = 0x6e;
const MAX_DEPTH = 1000;

// What is noted about a text. locate.ts has the words for each.
const UNEXPECTED = 1;
const NOT_UTF8 = 2;
const TOO_DEEP = 3;
const NOT_OBJECT = 4;
const TRAILING = 5;
const HARD_KEY = 6;

/** What a key stands for is twice its slot, plus 1 if it differs in case, or else one of these. */
const UNWANTED = -1;
const HARD = -2;

/** A lead is all that comes between two values of an object, such as `,"fare":`. Each takes 16 bytes here. */
const MAX_LEADS = 1024;
const LEADS = memory.data(16 * MAX_LEADS, 16);

let takesNonFinite = false;
let fault = 0;
let faultAt: usize = 0;

function fail(kind: i32, at: usize): usize {
  fault = kind;
  faultAt = at;
  return 0;
}

function byteAt(at: usize): u32 {
  return <u32>load<u8>(at);
}

function skipSpace(at: usize): usize {
  for (let byte = byteAt(at); byte == 0x20 || byte == 0x0a || byte == 0x0d || byte == 0x09; byte = byteAt(at)) at++;
  return at;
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

function skipString(at: usize): usize {
  for (at++; at != 0;) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)), i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)));
    // As signed numbers, the bytes beyond ASCII are below the space too.
    const stops = i8x16.bitmask(v128.or(marks, i8x16.lt_s(bytes, i8x16.splat(0x20))));
    if (stops == 0) {
      at += 16;
      continue;
    }
    at += ctz(stops);
    const byte = byteAt(at);
    if (byte == QUOTE) return at + 1;
    at = byte == BACKSLASH ? skipEscape(at) : byte < 0x20 ? fail(UNEXPECTED, at) : skipCharacter(at);
  }
  return 0;
}

function skipDigits(at: usize): usize {
  if (byteAt(at) - 0x30 > 9) return fail(UNEXPECTED, at);
  do at++;
  while (byteAt(at) - 0x30 <= 9);
  return at;
}

function skipAnyNumber(at: usize): usize {
  // `NaN`, and `Infi` and `nity`.
  if (takesNonFinite && (load<u32>(at) & 0xffffff) == 0x4e614e) return at + 3;
  if (byteAt(at) == 0x2d) at++;
  if (takesNonFinite && load<u32>(at) == 0x69666e49 && load<u32>(at, 4) == 0x7974696e) return at + 8;
  at = byteAt(at) == 0x30 ? at + 1 : skipDigits(at);
  if (at != 0 && byteAt(at) == 0x2e) at = skipDigits(at + 1);
  if (at == 0 || (byteAt(at) | 0x20) != 0x65) return at;
  return skipDigits(byteAt(at + 1) == 0x2b || byteAt(at + 1) == 0x2d ? at + 2 : at + 1);
}

/** Starts at a digit. Lengths of numbers cannot be predicted, so the usual ones are measured without a branch. */
function skipNumber(at: usize): usize {
  const bytes = v128.load(at);
  const others = ~i8x16.bitmask(i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(0x30)), i8x16.splat(10)));
  const point = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0x2e))) & others & -others & ~(others >> 1);
  const length = ctz(others ^ point);
  const zeroInFront = (<i32>(byteAt(at) == 0x30)) & ~(others >> 1);
  const unusual = zeroInFront | (<i32>(length >= 15)) | (<i32>((byteAt(at + length) | 0x20) == 0x65));
  return unusual ? skipAnyNumber(at) : at + length;
}

function skipColon(at: usize): usize {
  at = skipSpace(at);
  return byteAt(at) == COLON ? skipSpace(at + 1) : fail(UNEXPECTED, at);
}

function skipKey(at: usize): usize {
  return byteAt(at) == QUOTE ? skipString(at) : fail(UNEXPECTED, at);
}

function skipNested(at: usize, depth: i32): usize {
  if (depth == MAX_DEPTH) return fail(TOO_DEEP, at);
  const close = byteAt(at) + 2;
  at = skipSpace(at + 1);
  if (byteAt(at) == close) return at + 1;
  while (true) {
    if (close == CLOSE_OBJECT && ((at = skipKey(at)) == 0 || (at = skipColon(at)) == 0)) return 0;
    if ((at = skipValue(at, depth + 1)) == 0) return 0;
    at = skipSpace(at);
    if (byteAt(at) != COMMA) return byteAt(at) == close ? at + 1 : fail(UNEXPECTED, at);
    at = skipSpace(at + 1);
  }
}

function skipValue(at: usize, depth: i32): usize {
  const first = byteAt(at);
  if (first - 0x30 <= 9) return inline.always(skipNumber(at));
  if (first == QUOTE) return inline.always(skipString(at));
  // `null`, `true` and `fals`.
  const word = load<u32>(at);
  if (word == 0x6c6c756e || word == 0x65757274) return at + 4;
  if (word == 0x736c6166 && byteAt(at + 4) == 0x65) return at + 5;
  return first == OPEN_OBJECT || first == OPEN_ARRAY ? skipNested(at, depth) : skipAnyNumber(at);
}

function sameBytes(a: usize, b: usize, length: i32): bool {
  for (; length > 16; length -= 16, a += 16, b += 16) {
    if (v128.any_true(v128.xor(v128.load(a), v128.load(b)))) return false;
  }
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)))) >= length;
}

/** `names` has, for each spelling, its length, its meaning and its bytes padded to four. A length of -1 ends it. */
function meaningOf(key: usize, length: i32, names: usize): i32 {
  let found = UNWANTED;
  for (let size = load<i32>(names); size >= 0; names += 8 + ((size + 3) & ~3), size = load<i32>(names)) {
    if (size != length) continue;
    const meaning = load<i32>(names, 4);
    if (meaning == UNWANTED || (meaning & 1) == 0) {
      if (sameBytes(key, names + 8, length)) return meaning;
      continue;
    }
    let same = 0;
    for (; same < length; same++) {
      const byte = byteAt(key + same);
      if ((byte - 0x41 < 26 ? byte | 0x20 : byte) != byteAt(names + 8 + same)) break;
    }
    if (same == length && found == UNWANTED) found = meaning;
  }
  for (let i = 0; i < length; i++) if (byteAt(key + i) == BACKSLASH || byteAt(key + i) >= 0x80) return HARD;
  return found;
}

/**
 * Reads `count` objects, whose `starts` and `ends` become addresses when `shift` is added. For each slot, `found` gets
 * `count` starts and then `count` ends; the caller has filled it with -1. `notes` gets the row, kind and place of each
 * fault, and the result is their number. `exactRows` is room for a number a slot, also filled with -1.
 */
export function locate(
  starts: usize,
  ends: usize,
  count: i32,
  shift: i32,
  names: usize,
  found: usize,
  exactRows: usize,
  notes: usize,
  nonFinite: bool,
): i32 {
  takesNonFinite = nonFinite;
  let noteCount = 0;
  let leadCount = 0;
  for (let row = 0; row < count; row++) {
    if (load<i32>(starts + 4 * row) < 0) continue;
    const end = <usize>(load<i32>(ends + 4 * row) + shift);
    const covered = load<u8>(end);
    store<u8>(end, 0);
    fault = 0;
    let at = <usize>(load<i32>(starts + 4 * row) + shift);
    if ((load<u32>(at) & 0xffffff) == 0xbfbbef) at += 3;
    at = skipSpace(at);
    if (byteAt(at) != OPEN_OBJECT) at = fail(NOT_OBJECT, at);
    for (let member = 0; at != 0; member++) {
      const lead = LEADS + 16 * min(member, MAX_LEADS - 1);
      let meaning = load<i32>(lead, 8);
      // Most messages spell their keys as the one before did, and such a lead has been checked and looked up already.
      if (member < leadCount && inline.always(sameBytes(at, load<usize>(lead), load<i32>(lead, 4)))) {
        at += load<i32>(lead, 4);
        if (byteAt(at) <= 0x20) at = skipSpace(at);
      } else {
        const mark = skipSpace(at);
        const key = skipSpace(mark + 1);
        const last = member == 0 ? key : mark;
        if (byteAt(last) == CLOSE_OBJECT) {
          if (skipSpace(last + 1) != end) fail(TRAILING, skipSpace(last + 1));
          break;
        }
        const keyEnd = member == 0 || byteAt(mark) == COMMA ? skipKey(key) : fail(UNEXPECTED, mark);
        const value: usize = keyEnd == 0 ? 0 : skipColon(keyEnd);
        if (value == 0) break;
        meaning = meaningOf(key + 1, <i32>(keyEnd - key) - 2, names);
        store<usize>(lead, at);
        store<i32>(lead, <i32>(value - at), 4);
        store<i32>(lead, meaning, 8);
        leadCount = max(leadCount, min(member + 1, MAX_LEADS));
        at = value;
      }
      const start = at;
      at = inline.always(skipValue(at, 1));
      if (meaning == UNWANTED || at == 0) continue;
      if (meaning == HARD) {
        fault = HARD_KEY;
        continue;
      }
      const slot = meaning >> 1;
      if ((meaning & 1) == 0) store<i32>(exactRows + 4 * slot, row);
      else if (load<i32>(exactRows + 4 * slot) == row) continue;
      store<i32>(found + 4 * (2 * slot * count + row), byteAt(start) == LETTER_N ? -1 : <i32>start - shift);
      store<i32>(found + 4 * ((2 * slot + 1) * count + row), <i32>at - shift);
    }
    store<u8>(end, covered);
    if (fault == 0) continue;
    const note = notes + 12 * noteCount++;
    store<i32>(note, row);
    store<i32>(note, fault, 4);
    store<i32>(note, <i32>faultAt - shift, 8);
  }
  return noteCount;
}
