// Aggregates that keep one row's value of each group, whatever its type.
import { type DataType, partType } from '../../types/data-type.js';
import type { Vector } from '../batch.js';
import { isValid } from '../bitmap.js';
import { grown } from '../grow.js';
import type { Accumulator, Reducer } from './accumulator.js';
import { type Best, compileKeepBest } from './extreme.js';
import { fieldsOf, pickIds, validRows } from './parts.js';
import { Pile } from './pile.js';

const NONE = -1;

/** Sets `winners[group]` for each group in which a row of these beats the one that has a place in the pile. */
type Judge = (values: Vector, groups: Int32Array, winners: Int32Array, places: Int32Array) => void;

const firstWins: Judge = ({ validity }, groups, winners, places) => {
  for (let row = groups.length - 1; row >= 0; row--)
    if (places[groups[row]] === NONE && isValid(validity, row)) winners[groups[row]] = row;
};

const lastWins: Judge = ({ validity }, groups, winners) => {
  for (let row = 0; row < groups.length; row++) if (isValid(validity, row)) winners[groups[row]] = row;
};

/** Keeps the first or last value that is not null. */
export function endReducer(type: DataType, which: 'first' | 'last'): Reducer {
  return () => new Picks(type, which === 'first' ? firstWins : lastWins);
}

/** Keeps the struct whose second field is the least or the greatest. */
export function bestPairReducer(type: DataType, which: 'min' | 'max'): Reducer {
  const keepBest = compileKeepBest(partType(type, 1), which, true);
  return () => {
    const best: Best = [];
    return new Picks(type, (pairs, groups, winners) => {
      while (best.length < winners.length) best.push(null);
      keepBest(best, fieldsOf(pairs)[1], groups, winners);
    });
  };
}

class Picks implements Accumulator {
  private pile: Pile;
  /** Where each group's value is in the pile. */
  private places: Int32Array = new Int32Array(0);
  /** All `NONE` between batches. */
  private winners: Int32Array = new Int32Array(0);

  constructor(
    private readonly type: DataType,
    private readonly judge: Judge,
  ) {
    this.pile = new Pile(type);
  }

  reserve(groupCount: number): void {
    this.places = grown(this.places, groupCount, NONE);
    this.winners = grown(this.winners, groupCount, NONE);
  }

  update(values: Vector, groups: Int32Array): void {
    const { pile, places, winners } = this;
    this.judge(values, groups, winners, places);
    const rows = new Int32Array(groups.length);
    let count = 0;
    for (let row = 0; row < groups.length; row++) {
      if (winners[groups[row]] !== row) continue;
      winners[groups[row]] = NONE;
      places[groups[row]] = pile.length + count;
      rows[count++] = row;
    }
    pile.add(values, rows.subarray(0, count));
    if (pile.length > 2 * places.length) this.dropBeaten();
  }

  merge(states: Vector, groups: Int32Array): void {
    this.update(states, groups);
  }

  state(groups: Int32Array): Vector {
    return this.pile.take(pickIds(this.places, groups));
  }

  private dropBeaten(): void {
    const kept = this.pile.take(this.places);
    const groups = validRows(kept);
    groups.forEach((group, place) => (this.places[group] = place));
    this.pile = new Pile(this.type);
    this.pile.add(kept, groups);
  }
}
