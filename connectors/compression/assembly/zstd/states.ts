// Builds the tables of finite state entropy (RFC 8878, 4.1). A state is the address of its entry, which holds all that
// decoding needs: the number that it stands for, and how to get to the next state.
import { bitsAt, FAILED, highestBit, lowBits } from './bits';

export const STATE_BYTES: usize = 16;
// The fields of an entry. Its number is the base, plus some extra bits from the stream.
export const BASE: usize = 0;
export const EXTRA_MASK: usize = 4;
export const NEXT: usize = 8;
export const NEXT_MASK: usize = 10;
export const EXTRA_BITS: usize = 12;
export const NEXT_BITS: usize = 13;

const MOST_SYMBOLS = 64;
/** How many states each symbol has. -1 means one, at the end of the table. */
const SHARES = memory.data(2 * MOST_SYMBOLS, 2);
const SEEN = memory.data(2 * MOST_SYMBOLS, 2);
const SYMBOLS = memory.data(512);
const BASES = memory.data(4 * MOST_SYMBOLS, 4);

@unmanaged
export class StateTable {
  states: usize;
  /** The log of the number of states, or -1 if there are none yet. */
  accuracy: i32;
  mostAccuracy: i32;
  symbols: i32;
  /** For each symbol. Its base is the first number that those before it cannot reach. */
  extraBits: usize;
  firstBase: u32;

  static over(states: usize, mostAccuracy: i32, symbols: i32, extraBits: usize, firstBase: u32): StateTable {
    const table = changetype<StateTable>(states);
    table.states = states + TABLE_HEADER_BYTES;
    table.mostAccuracy = mostAccuracy;
    table.symbols = symbols;
    table.extraBits = extraBits;
    table.firstBase = firstBase;
    return table;
  }

  /** The first state, from the bits at this place. */
  stateAt(place: usize): usize {
    return this.states + STATE_BYTES * lowBits(place, this.accuracy);
  }

  /** From the description at `at`. Gives where that ends. */
  read(at: usize, end: usize): usize {
    const accuracy = <i32>lowBits(8 * at, 4) + 5;
    if (accuracy > this.mostAccuracy) return FAILED;
    memory.fill(SHARES, 0, 2 * MOST_SYMBOLS);
    let place = at * 8 + 4;
    for (let left = 1 << accuracy, symbol = 0; left > 0;) {
      if (symbol >= this.symbols) return FAILED;
      // No more than `left + 1` can come, so the smallest values are a bit shorter.
      const width = highestBit(left + 1);
      const shortValues = (2 << width) - 2 - left;
      let value = <i32>lowBits(place, width);
      place += width;
      if (value >= shortValues) value += lowBits(place++, 1) ? (1 << width) - shortValues : 0;
      store<i16>(SHARES + 2 * symbol++, value - 1);
      left -= abs(value - 1);
      for (let zeros = value == 1 ? 3 : 0; zeros == 3 && symbol < this.symbols; place += 2)
        symbol += zeros = lowBits(place, 2);
    }
    if (place > end * 8) return FAILED;
    this.build(SHARES, this.symbols, accuracy);
    return (place + 7) >> 3;
  }

  /** One state, which never changes. */
  repeat(symbol: i32): bool {
    if (symbol >= this.symbols) return false;
    memory.fill(SHARES, 0, 2 * MOST_SYMBOLS);
    store<i16>(SHARES + 2 * symbol, 1);
    this.build(SHARES, symbol + 1, 0);
    return true;
  }

  /** The shares must add up to the number of states. */
  build(shares: usize, symbols: i32, accuracy: i32): void {
    const size = 1 << accuracy;
    const states = this.states;
    const extraBits = this.extraBits;
    let rareFrom = size;
    for (let symbol = 0, base = this.firstBase; symbol < symbols; base += 1 << load<u8>(extraBits + symbol++)) {
      const share = <i32>load<i16>(shares + 2 * symbol);
      if (share < 0) store<u8>(SYMBOLS + --rareFrom, symbol);
      store<u16>(SEEN + 2 * symbol, abs(share));
      store<u32>(BASES + 4 * symbol, base);
    }
    const step = (size >> 1) + (size >> 3) + 3;
    for (let symbol = 0, index = 0; symbol < symbols; symbol++) {
      for (let left = <i32>load<i16>(shares + 2 * symbol); left > 0; left--) {
        store<u8>(SYMBOLS + index, symbol);
        do index = (index + step) & (size - 1);
        while (index >= rareFrom);
      }
    }
    for (let index = 0; index < size; index++) {
      const symbol = <u32>load<u8>(SYMBOLS + index);
      const seen = <u32>load<u16>(SEEN + 2 * symbol);
      store<u16>(SEEN + 2 * symbol, seen + 1);
      const nextBits = accuracy - highestBit(seen);
      const extra = <u32>load<u8>(extraBits + symbol);
      const state = states + STATE_BYTES * index;
      store<u32>(state, load<u32>(BASES + 4 * symbol), BASE);
      store<u32>(state, (1 << extra) - 1, EXTRA_MASK);
      store<u16>(state, states + STATE_BYTES * ((seen << nextBits) - size), NEXT);
      store<u16>(state, ((<u32>1) << nextBits) - 1, NEXT_MASK);
      store<u8>(state, extra, EXTRA_BITS);
      store<u8>(state, nextBits, NEXT_BITS);
    }
    this.accuracy = accuracy;
  }
}

/** A table's own fields come before its states. */
export const TABLE_HEADER_BYTES: usize = 32;

/** `place` is where the bits that the state asks for start. */
export function nextState(state: usize, place: usize): usize {
  return load<u16>(state, NEXT) + STATE_BYTES * ((<u32>bitsAt(place)) & load<u16>(state, NEXT_MASK));
}

/** `place` is where its extra bits start. */
export function numberOf(state: usize, place: usize): u32 {
  return load<u32>(state, BASE) + ((<u32>bitsAt(place)) & load<u32>(state, EXTRA_MASK));
}
