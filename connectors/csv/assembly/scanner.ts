// Finds the separators and line ends of CSV text with SIMD, 64 bytes at a time. This is AssemblyScript, which the
// build compiles to WebAssembly. The caller lays out the memory; nothing is allocated here.
export * from '../../files/assembly/plain/block';
export * from './parts/fields';

const LF: u8 = 10;
const CR: u8 = 13;

/** After `scan`: where text follows a closing quote, or -1. No row at or after that place was reported. */
export let malformedAt: i32 = -1;

/** After `scan`: whether the text has a quote. */
export let hasQuotes: bool = false;

let inQuotes: bool = false;
let trimsStart: bool = false;
/** A quote before this position is the second half of an escape. */
let escapedUntil: i32 = 0;

function either(bytes: v128, a: v128, b: v128): v128 {
  return v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b));
}

/** A bit for each of 64 lanes. */
function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low: u32 = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
  const high: u32 = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
  return (<u64>low) | ((<u64>high) << 32);
}

/** A bit for each of 64 bytes that equals either `a` or `b`. */
function blockMatches(at: usize, a: v128, b: v128): u64 {
  const first = inline.always(either(v128.load(at), a, b));
  const second = inline.always(either(v128.load(at, 16), a, b));
  const third = inline.always(either(v128.load(at, 32), a, b));
  return inline.always(bitsOf(first, second, third, inline.always(either(v128.load(at, 48), a, b))));
}

function hasByte(text: usize, length: i32, byte: u8): bool {
  const wanted = i8x16.splat(byte);
  for (let at = text; at < text + length; at += 64) {
    const front = v128.or(i8x16.eq(v128.load(at), wanted), i8x16.eq(v128.load(at, 16), wanted));
    const back = v128.or(i8x16.eq(v128.load(at, 32), wanted), i8x16.eq(v128.load(at, 48), wanted));
    if (v128.any_true(v128.or(front, back))) return true;
  }
  return false;
}

function endsField(byte: u8, separator: u8): bool {
  return byte == separator || byte == LF || byte == CR;
}

/** From `at`, in steps of 1 or -1, the first byte that is not padding. It may be outside the text. */
function pastPadding(text: usize, length: i32, at: i32, step: i32, separator: u8): i32 {
  for (; at >= 0 && at < length; at += step) {
    const byte = load<u8>(text + at);
    // Zeros after a field are what a crash leaves.
    if (byte > 0x20 || endsField(byte, separator) || (byte == 0 && step > 0)) break;
  }
  return at;
}

function startsField(text: usize, length: i32, at: i32, separator: u8): bool {
  const before = trimsStart ? pastPadding(text, length, at - 1, -1, separator) : at - 1;
  return before < 0 || endsField(load<u8>(text + before), separator);
}

/** The bytes of a block that lie inside quotes. A quote opens a field only at its start; elsewhere it is text. */
function quotedBytes(text: usize, length: i32, block: i32, marks: u64, separator: u8, quote: u8, escape: u8): u64 {
  let inside: u64 = inQuotes ? ~(<u64>0) : 0;
  for (; marks != 0; marks &= marks - 1) {
    const at = block + <i32>ctz(marks);
    const fromHere = ~(<u64>0) << ctz(marks);
    const byte = load<u8>(text + at);
    const next = load<u8>(text + at + 1);
    if (at < escapedUntil) continue;
    if (!inQuotes) {
      inQuotes = byte == quote && inline.always(startsField(text, length, at, separator));
      if (inQuotes) inside |= fromHere;
    } else if (byte == escape && (next == quote || next == escape)) {
      escapedUntil = at + 2;
    } else if (byte == quote) {
      if (at + 1 < length && !endsField(next, separator)) {
        const after = pastPadding(text, length, at + 1, 1, separator);
        if (after < length && !endsField(load<u8>(text + after), separator)) {
          malformedAt = at + 1;
          return inside;
        }
      }
      inQuotes = false;
      inside &= ~fromHere;
    }
  }
  return inside;
}

/** Stores the positions of the lowest four bits, and gives the rest. Storing too many is cheaper than a branch. */
function storeFour(out: usize, block: i32, bits: u64): u64 {
  store<i32>(out, block + <i32>ctz(bits));
  bits &= bits - 1;
  store<i32>(out, block + <i32>ctz(bits), 4);
  bits &= bits - 1;
  store<i32>(out, block + <i32>ctz(bits), 8);
  bits &= bits - 1;
  store<i32>(out, block + <i32>ctz(bits), 12);
  return bits & (bits - 1);
}

/** V8 spills registers if the bits that remain are kept for a loop, so each case starts from all of them. */
function storePositions(out: usize, block: i32, bits: u64, count: i32): void {
  if (count > 16) {
    for (; bits != 0; out += 32)
      bits = inline.always(storeFour(out + 16, block, inline.always(storeFour(out, block, bits))));
    return;
  }
  bits = inline.always(storeFour(out + 16, block, inline.always(storeFour(out, block, bits))));
  inline.always(storeFour(out + 48, block, inline.always(storeFour(out + 32, block, bits))));
}

/** Stores after `lastRow` the index of the first line end, and gives the last row, which with none is the same. */
function storeRowEnd(lastRow: usize, endCount: i32, fieldEnds: u64, lineEnds: u64): usize {
  store<i32>(lastRow, endCount + <i32>popcnt(fieldEnds & (lineEnds - 1) & ~lineEnds), 4);
  return lastRow + 4 * <usize>(lineEnds != 0);
}

/**
 * Scans text that starts at the start of a row, and that is followed by 64 zero bytes. Gives the number of rows.
 *
 * `ends` gets -1 and then the position of each byte that ends a field. `rows` gets 0 and then, for each row, the index
 * in `ends` of the byte that ends it. CR and LF each end a row, so CRLF leaves a blank one between them.
 * Spaces may follow a closing quote, and with `trims` come before an opening one.
 */
export function scan(
  text: usize,
  length: i32,
  ends: usize,
  rows: usize,
  separator: u8,
  quote: u8,
  escape: u8,
  trims: bool,
): i32 {
  store<i32>(ends, -1);
  store<i32>(rows, 0);
  malformedAt = -1;
  inQuotes = false;
  trimsStart = trims;
  escapedUntil = 0;
  hasQuotes = hasByte(text, length, quote);
  // The loop for text without quotes calls nothing, and so keeps all that it needs in registers.
  if (hasQuotes) return inline.always(scanBlocks(text, length, ends, rows, separator, quote, escape, true));
  return inline.always(scanBlocks(text, length, ends, rows, separator, quote, escape, false));
}

function scanBlocks(
  text: usize,
  length: i32,
  ends: usize,
  rows: usize,
  separator: u8,
  quote: u8,
  escape: u8,
  mindsQuotes: bool,
): i32 {
  const separators = i8x16.splat(separator);
  let endCount = 1;
  let lastRow = rows;
  for (let block = 0; block < length && (!mindsQuotes || malformedAt < 0); block += 64) {
    let outside = ~(<u64>0);
    if (mindsQuotes) {
      const marks = inline.always(blockMatches(text + block, i8x16.splat(quote), i8x16.splat(escape)));
      if (marks != 0 || inQuotes) outside = ~quotedBytes(text, length, block, marks, separator, quote, escape);
    }
    let lineEnds = inline.always(blockMatches(text + block, i8x16.splat(LF), i8x16.splat(CR))) & outside;
    const fieldEnds = (inline.always(blockMatches(text + block, separators, separators)) & outside) | lineEnds;
    // Whether a block has a line end cannot be predicted, so one is stored in any case.
    lastRow = inline.always(storeRowEnd(lastRow, endCount, fieldEnds, lineEnds));
    while ((lineEnds &= lineEnds - 1) != 0)
      lastRow = inline.always(storeRowEnd(lastRow, endCount, fieldEnds, lineEnds));
    const count = <i32>popcnt(fieldEnds);
    inline.always(storePositions(ends + 4 * endCount, block, fieldEnds, count));
    endCount += count;
  }
  return <i32>((lastRow - rows) >> 2);
}
