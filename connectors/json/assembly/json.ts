// Checks JSON text and finds the values of wanted keys. This is AssemblyScript, which the build compiles to
// WebAssembly. The caller lays out the memory, with 64 spare bytes after the text; nothing is allocated here.
import {
  BACKSLASH,
  byteAt,
  CLOSE_OBJECT,
  COMMA,
  fail,
  fault,
  faultAt,
  HARD_KEY,
  LETTER_N,
  NOT_OBJECT,
  OPEN_OBJECT,
  skipColon,
  skipKey,
  skipSpace,
  skipUsualValue,
  skipValue,
  startText,
  TRAILING,
  UNEXPECTED,
} from './parts/syntax';

export * from '../../files/assembly/plain/block';
export * from './parts/lines';
export * from './parts/values';

/** What a key stands for is twice its slot, plus 1 if it differs in case, or else one of these. */
const UNWANTED = -1;
const HARD = -2;

/**
 * A lead is all that comes between two values of an object, such as `,"fare":`. Most objects spell theirs as the one
 * before did, and such a lead has been checked and looked up already. Each has here its address, its length, its
 * meaning, and if that is an exact name the addresses for its starts, its ends and its last row.
 */
const LEAD_BYTES: usize = 24;
const LEADS = memory.data(24 * 1024, 8);
const LAST_LEAD: usize = LEADS + LEAD_BYTES * 1023;

/** Of the member that is read next, and the first that is not known. */
let lead: usize = 0;
let leadsEnd: usize = 0;
// As `locate` was given them.
let found: usize = 0;
let exactRows: usize = 0;
let rowCount = 0;
let shift = 0;

function sameBytes(a: usize, b: usize, length: i32): bool {
  for (; length > 16; length -= 16, a += 16, b += 16) {
    if (v128.any_true(v128.xor(v128.load(a), v128.load(b)))) return false;
  }
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)))) >= length;
}

/** `names` has, for each spelling, its length, its meaning and its bytes padded to four. A length of -1 ends it. */
function meaningOf(key: usize, length: i32, names: usize): i32 {
  let caseless = UNWANTED;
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
    if (same == length && caseless == UNWANTED) caseless = meaning;
  }
  for (let i = 0; i < length; i++) if (byteAt(key + i) == BACKSLASH || byteAt(key + i) >= 0x80) return HARD;
  return caseless;
}

function noteValue(meaning: i32, row: i32, start: usize, end: usize): void {
  const slot = meaning >> 1;
  if ((meaning & 1) == 0) store<i32>(exactRows + 4 * slot, row);
  else if (load<i32>(exactRows + 4 * slot) == row) return;
  const place = found + 4 * (2 * slot * rowCount + row);
  store<i32>(place, select(-1, <i32>start - shift, byteAt(start) == LETTER_N));
  store<i32>(place + 4 * rowCount, <i32>end - shift);
}

function rememberLead(place: usize, start: usize, end: usize, meaning: i32): void {
  const slot = meaning >> 1;
  store<usize>(place, start);
  store<usize>(place, end - start, 4);
  store<i32>(place, meaning, 8);
  store<usize>(place, found + 8 * slot * rowCount, 12);
  store<usize>(place, found + (8 * slot + 4) * rowCount, 16);
  store<usize>(place, exactRows + 4 * slot, 20);
  leadsEnd = max(leadsEnd, place + LEAD_BYTES);
}

/** Reads members while they have the known leads, of up to 32 bytes, and usual values. It calls nothing. */
function followLeads(at: usize, row: i32): usize {
  const last = leadsEnd;
  let next = lead;
  for (; next < last; next += LEAD_BYTES) {
    const known = load<usize>(next);
    const length = load<i32>(next, 4);
    const front = i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(known)));
    if (ctz(~front) < length) {
      const back = i8x16.bitmask(i8x16.eq(v128.load(at, 16), v128.load(known, 16)));
      if (ctz(~(front | (back << 16))) < length) break;
    }
    const start = at + length;
    const end = inline.always(skipUsualValue(start));
    if (end == 0) break;
    const meaning = load<i32>(next, 8);
    if ((meaning & 0x8000_0001) == 0) {
      store<i32>(load<usize>(next, 12) + 4 * row, (<i32>start - shift) | -(<i32>(byteAt(start) == LETTER_N)));
      store<i32>(load<usize>(next, 16) + 4 * row, <i32>end - shift);
      store<i32>(load<usize>(next, 20), row);
    } else if (meaning != UNWANTED) {
      if (meaning == HARD) break;
      inline.always(noteValue(meaning, row, start, end));
    }
    at = end;
  }
  lead = next;
  return at;
}

/** Reads any one member, or the end of the object. Gives 0 if no more follow. */
function readMember(at: usize, end: usize, row: i32, names: usize): usize {
  const place = min(lead, LAST_LEAD);
  let start = at + load<i32>(place, 4);
  if (lead < leadsEnd && sameBytes(at, load<usize>(place), load<i32>(place, 4))) start = skipSpace(start);
  else {
    const isFirst = lead == LEADS;
    const mark = skipSpace(at);
    const key = skipSpace(mark + 1);
    const last = isFirst ? key : mark;
    if (byteAt(last) == CLOSE_OBJECT) return skipSpace(last + 1) == end ? 0 : fail(TRAILING, skipSpace(last + 1));
    const keyEnd = isFirst || byteAt(mark) == COMMA ? skipKey(key) : fail(UNEXPECTED, mark);
    if (keyEnd == 0 || (start = skipColon(keyEnd)) == 0) return 0;
    rememberLead(place, at, start, meaningOf(key + 1, <i32>(keyEnd - key) - 2, names));
  }
  lead += LEAD_BYTES;
  const meaning = load<i32>(place, 8);
  if ((at = skipValue(start, 1)) == 0) return 0;
  if (meaning >= 0) noteValue(meaning, row, start, at);
  else if (meaning == HARD) fail(HARD_KEY, at);
  return at;
}

function readObject(at: usize, end: usize, row: i32, names: usize): void {
  if (byteAt(at) != OPEN_OBJECT) at = skipSpace((load<u32>(at) & 0xffffff) == 0xbfbbef ? at + 3 : at);
  if (byteAt(at) != OPEN_OBJECT) at = fail(NOT_OBJECT, at);
  for (lead = LEADS; at != 0; at = readMember(at, end, row, names)) {
    at = followLeads(at, row);
    if (at + 1 == end && byteAt(at) == CLOSE_OBJECT) return;
  }
}

/**
 * Reads `count` objects, whose `starts` and `ends` become addresses when `toAddress` is added. For each slot, `values`
 * gets `count` starts and then `count` ends; the caller has filled it with -1. `notes` gets the row, kind and place of
 * each fault, and the result is their number. `scratch` is room for a number a slot, also filled with -1.
 */
export function locate(
  starts: usize,
  ends: usize,
  count: i32,
  toAddress: i32,
  names: usize,
  values: usize,
  scratch: usize,
  notes: usize,
  nonFinite: bool,
): i32 {
  found = values;
  exactRows = scratch;
  rowCount = count;
  shift = toAddress;
  leadsEnd = LEADS;
  let noteCount = 0;
  for (let row = 0; row < count; row++) {
    const start = load<i32>(starts + 4 * row);
    if (start < 0) continue;
    const end = <usize>(load<i32>(ends + 4 * row) + shift);
    const covered = load<u8>(end);
    store<u8>(end, 0);
    startText(nonFinite);
    inline.always(readObject(<usize>(start + shift), end, row, names));
    store<u8>(end, covered);
    if (fault == 0) continue;
    const note = notes + 12 * noteCount++;
    store<i32>(note, row);
    store<i32>(note, fault, 4);
    store<i32>(note, <i32>faultAt - shift, 8);
  }
  return noteCount;
}
