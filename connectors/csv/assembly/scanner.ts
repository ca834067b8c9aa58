// Finds the separators and line ends of CSV text with SIMD, 64 bytes at a time. This is AssemblyScript, which the
// build compiles to WebAssembly. The caller lays out the memory; nothing is allocated here.
export * from '../../files/assembly/plain/block';
export * from './parts/fields';

const LF: u8 = 10;
const CR: u8 = 13;

/** After `scan`: where text follows a closing quote, or -1. No row at or after that place was reported. */
export let malformedAt: i32 = -1;

let inQuotes: bool = false;
let trimsStart: bool = false;
/** A quote before this position is the second half of an escape. */
let escapedUntil: i32 = 0;

function matches(at: usize, a: v128, b: v128): u64 {
  const bytes = v128.load(at);
  return <u64>i8x16.bitmask(v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b)));
}

/** A bit for each of 64 bytes that equals either `a` or `b`. */
function blockMatches(at: usize, a: v128, b: v128): u64 {
  const low = inline.always(matches(at, a, b)) | (inline.always(matches(at + 16, a, b)) << 16);
  return low | (inline.always(matches(at + 32, a, b)) << 32) | (inline.always(matches(at + 48, a, b)) << 48);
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
  const separators = i8x16.splat(separator);
  let endCount = 1;
  let rowCount = 0;
  store<i32>(ends, -1);
  store<i32>(rows, 0);
  malformedAt = -1;
  inQuotes = false;
  trimsStart = trims;
  escapedUntil = 0;
  for (let block = 0; block < length && malformedAt < 0; block += 64) {
    const marks = inline.always(blockMatches(text + block, i8x16.splat(quote), i8x16.splat(escape)));
    const outside =
      marks != 0 || inQuotes ? ~quotedBytes(text, length, block, marks, separator, quote, escape) : ~(<u64>0);
    let lineEnds = inline.always(blockMatches(text + block, i8x16.splat(LF), i8x16.splat(CR))) & outside;
    const fieldEnds = (inline.always(blockMatches(text + block, separators, separators)) & outside) | lineEnds;
    for (; lineEnds != 0; lineEnds &= lineEnds - 1) {
      const earlier = fieldEnds & (lineEnds - 1) & ~lineEnds;
      store<i32>(rows + 4 * ++rowCount, endCount + <i32>popcnt(earlier));
    }
    let out = ends + 4 * endCount;
    for (let bits = fieldEnds; bits != 0; out += 64) {
      bits = inline.always(storeFour(out, block, bits));
      bits = inline.always(storeFour(out + 16, block, bits));
      bits = inline.always(storeFour(out + 32, block, bits));
      bits = inline.always(storeFour(out + 48, block, bits));
    }
    endCount += <i32>popcnt(fieldEnds);
  }
  return rowCount;
}
