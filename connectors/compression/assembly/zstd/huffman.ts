// Decodes the literals that are Huffman codes (RFC 8878, 4.2).
import { FAILED, highestBit, streamEnd } from './bits';
import { BASE, NEXT_BITS, nextState, STATE_BYTES, StateTable, TABLE_HEADER_BYTES } from './states';

const LONGEST_CODE: u32 = 11;
const MOST_WEIGHTS: usize = 255;

/** For each value of the next eleven bits, the length of the code that they start with, and then its symbol. */
const CODES = memory.data(2 << LONGEST_CODE, 16);
const WEIGHTS = memory.data(272);
/** For each weight, where in `CODES` its next symbol goes. */
const PLACES = memory.data(64, 4);
const weightStates = StateTable.over(
  memory.data(<i32>(TABLE_HEADER_BYTES + (STATE_BYTES << 6)), 16),
  6,
  LONGEST_CODE + 1,
  memory.data(16),
  0,
);

/** Two states take turns, until the stream runs out. Gives the number of weights, or 0. */
function readCodedWeights(at: usize, end: usize): usize {
  at = weightStates.read(at, end);
  let place = at == FAILED ? FAILED : streamEnd(at, end);
  if (place == FAILED) return 0;
  let state = weightStates.stateAt((place -= weightStates.accuracy));
  let other = weightStates.stateAt((place -= weightStates.accuracy));
  if (place < 8 * at) return 0;
  for (let count: usize = 0; count + 2 <= MOST_WEIGHTS; count++) {
    store<u8>(WEIGHTS + count, load<u32>(state, BASE));
    store<u8>(WEIGHTS + count, load<u32>(other, BASE), 1);
    place -= load<u8>(state, NEXT_BITS);
    if (place < 8 * at) return count + 2;
    const next = nextState(state, place);
    state = other;
    other = next;
  }
  return 0;
}

/** Reads the description of the codes. Gives where it ends. */
export function readCodes(at: usize, end: usize): usize {
  const header: usize = load<u8>(at++);
  let count = header - 127;
  const after = at + (header < 128 ? header : (count + 1) >> 1);
  if (after > end) return FAILED;
  if (header < 128) count = readCodedWeights(at, after);
  else
    for (let index: usize = 0; index < count; index++)
      store<u8>(WEIGHTS + index, (load<u8>(at + (index >> 1)) >> (index & 1 ? 0 : 4)) & 15);
  return buildCodes(count) ? after : FAILED;
}

function buildCodes(count: usize): bool {
  let total: u32 = 0;
  for (let symbol: usize = 0; symbol < count; symbol++) total += (1 << load<u8>(WEIGHTS + symbol)) >> 1;
  if (total == 0) return false;
  const longest = highestBit(total) + 1;
  // The last weight is not stored: it is what makes the total a power of two.
  const rest = (1 << longest) - total;
  if (longest > LONGEST_CODE || popcnt(rest) != 1) return false;
  store<u8>(WEIGHTS + count++, highestBit(rest) + 1);

  const leastBytes: u32 = 1 << (LONGEST_CODE - longest);
  memory.fill(PLACES, 0, 64);
  for (let symbol: usize = 0; symbol < count; symbol++) {
    const weight = <u32>load<u8>(WEIGHTS + symbol);
    store<u32>(PLACES + 4 * weight, load<u32>(PLACES + 4 * weight) + (leastBytes << weight));
  }
  for (let weight: u32 = 1, place = CODES; weight <= longest; weight++) {
    const bytes = load<u32>(PLACES + 4 * weight);
    store<u32>(PLACES + 4 * weight, place);
    place += bytes;
  }
  for (let symbol: usize = 0; symbol < count; symbol++) {
    const weight = <u32>load<u8>(WEIGHTS + symbol);
    if (weight == 0) continue;
    const code = (longest + 1 - weight) | ((<u32>symbol) << 8);
    let place = load<u32>(PLACES + 4 * weight);
    for (const end = place + (leastBytes << weight); place < end; place += 2) store<u16>(place, code);
    store<u32>(PLACES + 4 * weight, place);
  }
  return true;
}

/** Decodes the code at the top of `bits`, and gives the bits after it. */
function decodeOne(bits: u64, out: usize): u64 {
  const code = <usize>(bits >> (64 - LONGEST_CODE)) * 2;
  store<u8>(out, load<u8>(code, CODES + 1));
  return bits << load<u8>(code, CODES);
}

/** Decodes one code or five, and gives the place after them. A one at the bottom of the bits counts how many were used. */
function decodeSome(place: usize, out: usize, five: bool): usize {
  const top = (place + 7) & ~7;
  let bits = decodeOne((load<u64>((top >> 3) - 8) | 1) << (top - place), out);
  if (five) bits = decodeOne(decodeOne(decodeOne(decodeOne(bits, out + 1), out + 2), out + 3), out + 4);
  return top - <usize>ctz(bits);
}

/** Whether that uses the stream up exactly. */
function finishStream(start: usize, place: usize, out: usize, limit: usize): bool {
  for (; out < limit; out++) place = decodeSome(place, out, false);
  return place == 8 * start;
}

// These check only at the end that they stayed in their streams. So 48 KiB before the input must be readable.

export function decodeOneStream(at: usize, end: usize, out: usize, count: usize): bool {
  const place = streamEnd(at, end);
  return place != FAILED && finishStream(at, place, out, out + count);
}

/** The streams are decoded side by side, since each code has to wait for the one before it. */
export function decodeFourStreams(at: usize, end: usize, out: usize, count: usize): bool {
  const start1 = at + 6;
  const start2 = start1 + load<u16>(at);
  const start3 = start2 + load<u16>(at, 2);
  const start4 = start3 + load<u16>(at, 4);
  const share = (count + 3) >> 2;
  if (start4 >= end || share * 3 > count) return false;
  let place1 = streamEnd(start1, start2);
  let place2 = streamEnd(start2, start3);
  let place3 = streamEnd(start3, start4);
  let place4 = streamEnd(start4, end);
  if (place1 == FAILED || place2 == FAILED || place3 == FAILED || place4 == FAILED) return false;
  let to = out;
  for (const last = out + count - 3 * share - 5; to <= last; to += 5) {
    place1 = inline.always(decodeSome(place1, to, true));
    place2 = inline.always(decodeSome(place2, to + share, true));
    place3 = inline.always(decodeSome(place3, to + 2 * share, true));
    place4 = inline.always(decodeSome(place4, to + 3 * share, true));
  }
  return (
    finishStream(start1, place1, to, out + share) &&
    finishStream(start2, place2, to + share, out + 2 * share) &&
    finishStream(start3, place3, to + 2 * share, out + 3 * share) &&
    finishStream(start4, place4, to + 3 * share, out + count)
  );
}
