// Inflates DEFLATE (RFC 1951) a piece at a time, at about twice the speed of zlib. This is AssemblyScript. An instance
// holds the state of one stream, and ../inflater.ts lays out its memory.
import {
  buildHeaderTable,
  buildTables,
  DISTANCE_BITS,
  DISTANCE_COUNT,
  DISTANCES,
  END_OF_BLOCK,
  HEADER,
  HEADER_BITS,
  HEADER_COUNT,
  INVALID,
  LITERAL,
  LONG,
  MAX_CODE_BITS,
  SYMBOL_BITS,
  SYMBOL_COUNT,
  SYMBOLS,
} from './deflate/tables';
import { copyMatch } from './shared/copy';

export { crc32 } from './deflate/crc32';

// What a step gives. inflater.ts has the same.
const GOES_ON = 0;
const DONE = 1;
const CUT_OFF = 2;
const BAD_BLOCK = 3;
const BAD_CODE = 4;
const BAD_DISTANCE = 5;

const BETWEEN_BLOCKS = 0;
const STORED = 1;
const CODED = 2;

/** More than the longest header of a block. */
const MARGIN: usize = 1024;
const HEADER_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);
/** With room for a run that goes too far. */
const LENGTHS = memory.data(SYMBOL_COUNT + DISTANCE_COUNT + 138);

/** Eight times the address of the next input, plus the bits of it that are used up. */
export let position: u32 = 0;
/** The address of the next output. */
export let written: usize = 0;

let state = BETWEEN_BLOCKS;
let isLastBlock = false;
let storedLeft: usize = 0;
let hasFixedTables = false;

export function startStream(): void {
  state = BETWEEN_BLOCKS;
  isLastBlock = false;
}

function take(count: u32): u32 {
  const bits = load<u32>(position >> 3) >> (position & 7);
  position += count;
  return bits & ((1 << count) - 1);
}

function useFixedCodes(): bool {
  if (hasFixedTables) return true;
  memory.fill(LENGTHS, 8, SYMBOL_COUNT);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  memory.fill(LENGTHS + SYMBOL_COUNT, 5, DISTANCE_COUNT);
  return (hasFixedTables = buildTables(LENGTHS, SYMBOL_COUNT, DISTANCE_COUNT));
}

function readCodes(): bool {
  hasFixedTables = false;
  const symbols = take(5) + 257;
  const distances = take(5) + 1;
  const given = take(4) + 4;
  for (let index: u32 = 0; index < HEADER_COUNT; index++)
    store<u8>(load<u8>(index, HEADER_ORDER), index < given ? take(3) : 0, LENGTHS);
  if (symbols > 286 || distances > 30 || !buildHeaderTable(LENGTHS)) return false;
  let count: u32 = 0;
  while (count < symbols + distances) {
    const entry = load<u32>(4 * take(HEADER_BITS), HEADER);
    position -= HEADER_BITS - (entry & 0xff);
    const symbol = entry >> 16;
    if (symbol == 16 && count == 0) return false;
    const length = symbol < 16 ? <u8>symbol : symbol == 16 ? load<u8>(LENGTHS + count - 1) : 0;
    const run: u32 = symbol < 16 ? 1 : symbol == 18 ? 11 + take(7) : 3 + take(symbol - 14);
    for (const end = count + run; count < end; count++) store<u8>(count, length, LENGTHS);
  }
  return count == symbols + distances && buildTables(LENGTHS, symbols, distances);
}

function startBlock(): bool {
  isLastBlock = take(1) != 0;
  const kind = take(2);
  state = kind == 0 ? STORED : CODED;
  if (kind != 0) return kind == 1 ? useFixedCodes() : kind == 2 && readCodes();
  take((0 - position) & 7);
  storedLeft = take(16);
  return (storedLeft ^ take(16)) == 0xffff;
}

function copyStored(most: usize): void {
  const length = min(storedLeft, most);
  memory.copy(written, position >> 3, length);
  written += length;
  position += 8 * <u32>length;
  storedLeft -= length;
  if (storedLeft == 0) state = BETWEEN_BLOCKS;
}

/** The entry's least value, plus the extra bits that follow its code. */
function valueOf(entry: u32, bits: u64): u32 {
  return (entry >> 16) + (((<u32>bits) & ~(-1 << entry)) >> (entry >> 8));
}

function symbolEntry(bits: u64): u32 {
  return load<u32>(4 * ((<u32>bits) & ((1 << SYMBOL_BITS) - 1)), SYMBOLS);
}

function secondEntry(table: usize, indexBits: u32, link: u32, bits: u64): u32 {
  return load<u32>(table + 4 * ((link >> 16) + ((<u32>bits) & ((1 << (MAX_CODE_BITS - indexBits)) - 1))));
}

/**
 * Decodes one symbol at least, and goes on while both limits are ahead. A symbol takes at most 48 of the 64 bits that
 * are at hand, so the next can be looked up without waiting for more. Only the low six bits of `count` mean anything.
 */
function decodeSymbols(inputLimit: usize, outputLimit: usize, earliest: usize): i32 {
  let out = written;
  let at = <usize>(position >> 3);
  let bits = load<u64>(at) >> (position & 7);
  let count = 56 - (position & 7);
  let entry = inline.always(symbolEntry(bits));
  let result = GOES_ON;
  at += 7;
  do {
    bits |= load<u64>(at) << count;
    at += (~count >> 3) & 7;
    count |= 56;
    if (entry & LITERAL) {
      store<u8>(out++, entry >> 16);
      bits >>= entry;
      count -= entry;
      entry = inline.always(symbolEntry(bits));
      continue;
    }
    if (entry & (LONG | END_OF_BLOCK | INVALID)) {
      if (entry & LONG) {
        bits >>= SYMBOL_BITS;
        count -= SYMBOL_BITS;
        entry = inline.always(secondEntry(SYMBOLS, SYMBOL_BITS, entry, bits));
      }
      if (entry & (LITERAL | END_OF_BLOCK | INVALID)) {
        bits >>= entry;
        count -= entry;
        if (entry & LITERAL) {
          store<u8>(out++, entry >> 16);
          entry = inline.always(symbolEntry(bits));
          continue;
        }
        if (entry & INVALID) result = BAD_CODE;
        state = BETWEEN_BLOCKS;
        break;
      }
    }
    const length = inline.always(valueOf(entry, bits));
    bits >>= entry;
    count -= entry;
    entry = load<u32>(4 * ((<u32>bits) & ((1 << DISTANCE_BITS) - 1)), DISTANCES);
    if (entry & (LONG | INVALID)) {
      if (entry & LONG) {
        bits >>= DISTANCE_BITS;
        count -= DISTANCE_BITS;
        entry = inline.always(secondEntry(DISTANCES, DISTANCE_BITS, entry, bits));
      }
      if (entry & INVALID) {
        count -= entry;
        result = BAD_CODE;
        break;
      }
    }
    const distance = <usize>inline.always(valueOf(entry, bits));
    bits >>= entry;
    count -= entry;
    entry = inline.always(symbolEntry(bits));
    const from = out - distance;
    if (from < earliest) {
      result = BAD_DISTANCE;
      break;
    }
    v128.store(out, v128.load(from));
    v128.store(out, v128.load(from, 16), 16);
    if (length > min(<u32>distance, 32)) inline.always(copyMatch(out, distance, length));
    out += length;
  } while (out < outputLimit && at < inputLimit);
  position = 8 * <u32>at - (count & 63);
  written = out;
  return result;
}

/**
 * Goes on until the stream ends, the output reaches `outputLimit`, which it may pass by 300 bytes, or more input is
 * needed. `MARGIN` bytes after the input may be read. The stream's output so far starts at `earliest`.
 */
export function inflate(inputEnd: usize, isAllInput: bool, outputLimit: usize, earliest: usize): i32 {
  while (state != BETWEEN_BLOCKS || !isLastBlock) {
    const at = <usize>(position >> 3);
    const before = written;
    if (before >= outputLimit || (!isAllInput && at + MARGIN >= inputEnd)) return GOES_ON;
    let result = GOES_ON;
    if (state == BETWEEN_BLOCKS) result = startBlock() ? GOES_ON : BAD_BLOCK;
    else if (state == STORED) copyStored(min(max(inputEnd - at, 1), outputLimit - before));
    // Near the end it goes symbol by symbol, so that all that is whole is kept, and no more.
    else result = decodeSymbols(inputEnd - 16, at + 32 < inputEnd ? outputLimit : 0, earliest);
    if (position > 8 * <u32>inputEnd) {
      written = before;
      return CUT_OFF;
    }
    if (result != GOES_ON) return result;
  }
  return DONE;
}
