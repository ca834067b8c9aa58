// A sequence says how many literals to copy, and then how much earlier output to repeat from how far back (RFC 8878,
// 3.1.1.3.2). They are all decoded before any is carried out, since one loop for both runs out of registers.
import { copyForwards, copyMatch } from '../shared/copy';
import { FAILED, streamEnd } from './bits';
import { EXTRA_BITS, NEXT_BITS, nextState, numberOf, STATE_BYTES, StateTable, TABLE_HEADER_BYTES } from './states';

export const SEQUENCE_BYTES: usize = 12;

// prettier-ignore
const LITERAL_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
// prettier-ignore
const MATCH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const OFFSET_BITS = memory.data(32);
for (let symbol = 0; symbol < 32; symbol++) store<u8>(OFFSET_BITS + symbol, symbol);

// prettier-ignore
const USUAL_LITERALS = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
// prettier-ignore
const USUAL_MATCHES = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
// prettier-ignore
const USUAL_OFFSETS = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, 0, 0, 0,
]);

const TABLE_BYTES = <i32>(TABLE_HEADER_BYTES + (STATE_BYTES << 9));
const literalLengths = StateTable.over(memory.data(TABLE_BYTES, 16), 9, 36, LITERAL_BITS, 0);
const matchLengths = StateTable.over(memory.data(TABLE_BYTES, 16), 9, 53, MATCH_BITS, 3);
const offsets = StateTable.over(memory.data(TABLE_BYTES, 16), 8, 32, OFFSET_BITS, 1);

/** The three distances last used, the latest first. */
const RECENT = memory.data(12, 4);

export function forgetSequences(): void {
  literalLengths.accuracy = matchLengths.accuracy = offsets.accuracy = -1;
  store<u32>(RECENT, 1);
  store<u32>(RECENT, 4, 4);
  store<u32>(RECENT, 8, 8);
}

const USUAL: u32 = 0;
const ONE_SYMBOL: u32 = 1;
const DESCRIBED: u32 = 2;

function prepare(table: StateTable, mode: u32, usual: usize, usualAccuracy: i32, at: usize, end: usize): usize {
  if (at == FAILED || at >= end) return FAILED;
  if (mode == DESCRIBED) return table.read(at, end);
  if (mode == ONE_SYMBOL) return table.repeat(load<u8>(at)) ? at + 1 : FAILED;
  if (mode == USUAL) table.build(usual, table.symbols, usualAccuracy);
  return table.accuracy < 0 ? FAILED : at;
}

/** Fills `out` up to `limit` with at least one sequence, each as its literal length, match length and offset. */
export function decodeSequences(at: usize, end: usize, out: usize, limit: usize): bool {
  const modes = <u32>load<u8>(at++);
  at = prepare(literalLengths, modes >> 6, USUAL_LITERALS, 6, at, end);
  at = prepare(offsets, (modes >> 4) & 3, USUAL_OFFSETS, 5, at, end);
  at = prepare(matchLengths, (modes >> 2) & 3, USUAL_MATCHES, 6, at, end);
  let place = at == FAILED || modes & 3 ? FAILED : streamEnd(at, end);
  if (place == FAILED) return false;
  const start = at * 8;
  let literal = literalLengths.stateAt((place -= literalLengths.accuracy));
  let offset = offsets.stateAt((place -= offsets.accuracy));
  let match = matchLengths.stateAt((place -= matchLengths.accuracy));
  while (place >= start) {
    store<u32>(out, numberOf(offset, (place -= load<u8>(offset, EXTRA_BITS))), 8);
    store<u32>(out, numberOf(match, (place -= load<u8>(match, EXTRA_BITS))), 4);
    store<u32>(out, numberOf(literal, (place -= load<u8>(literal, EXTRA_BITS))));
    if ((out += SEQUENCE_BYTES) == limit) return place == start;
    literal = nextState(literal, (place -= load<u8>(literal, NEXT_BITS)));
    match = nextState(match, (place -= load<u8>(match, NEXT_BITS)));
    offset = nextState(offset, (place -= load<u8>(offset, NEXT_BITS)));
  }
  return false;
}

/**
 * Turns each offset into a distance: the first three stand for recent ones. Without a branch, since columns of numbers
 * mix the kinds at random. Gives how long the matches are together, if the sequences have enough literals.
 */
export function resolveOffsets(at: usize, end: usize, literals: usize): u64 {
  let first = load<u32>(RECENT);
  let second = load<u32>(RECENT, 4);
  let third = load<u32>(RECENT, 8);
  let used: u64 = 0;
  let matched: u64 = 0;
  for (; at < end; at += SEQUENCE_BYTES) {
    const length = load<u32>(at);
    const offset = load<u32>(at, 8);
    used += length;
    matched += load<u32>(at, 4);
    const rank = offset + <u32>(length == 0);
    const recent = select<u32>(
      select<u32>(first, second, rank == 1),
      select<u32>(third, first - 1, rank == 3),
      rank < 3,
    );
    const distance = select<u32>(offset - 3, recent, offset > 3);
    third = select<u32>(third, second, rank - 1 < 2);
    second = select<u32>(second, first, rank == 1);
    first = distance;
    store<u32>(at, distance, 8);
  }
  store<u32>(RECENT, first);
  store<u32>(RECENT, second, 4);
  store<u32>(RECENT, third, 8);
  return used > <u64>literals ? u32.MAX_VALUE : matched;
}

/** The lengths must have been checked. Nothing before `earliest` may be repeated. Gives where the output ends. */
export function carryOut(
  at: usize,
  end: usize,
  literals: usize,
  literalsEnd: usize,
  earliest: usize,
  out: usize,
): usize {
  for (; at < end; at += SEQUENCE_BYTES) {
    const copied: usize = load<u32>(at);
    const length: usize = load<u32>(at, 4);
    const distance: usize = load<u32>(at, 8);
    v128.store(out, v128.load(literals));
    if (copied > 16) copyForwards(out, literals, copied);
    literals += copied;
    out += copied;
    if (distance - 1 >= out - earliest) return FAILED;
    v128.store(out, v128.load(out - distance));
    if (length > 16 || length > distance) copyMatch(out, distance, length);
    out += length;
  }
  memory.copy(out, literals, literalsEnd - literals);
  return out + literalsEnd - literals;
}
