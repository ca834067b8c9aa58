import type { DataType } from '../../types/data-type.js';
import type { Vector } from '../batch.js';
import type { Accumulator, Reducer } from './accumulator.js';
import { Chains } from './chains.js';
import { childOf, elementsOf, listVector, pickIds, validRows } from './parts.js';
import { Pile } from './pile.js';

/** Keeps every value that is not null, in order of arrival. The state is an array of them. */
export function listReducer(type: DataType): Reducer {
  return () => new Lists(type);
}

class Lists implements Accumulator {
  private readonly chains = new Chains();
  private readonly pile: Pile;

  constructor(type: DataType) {
    this.pile = new Pile(type);
  }

  reserve(groupCount: number): void {
    this.chains.reserve(groupCount);
  }

  update(values: Vector, groups: Int32Array): void {
    const rows = validRows(values);
    this.add(values, rows, pickIds(groups, rows));
  }

  merge(states: Vector, groups: Int32Array): void {
    const { rows, owners } = elementsOf(states, groups);
    this.add(childOf(states), rows, owners);
  }

  state(groups: Int32Array): Vector {
    const { offsets, items } = this.chains.list(groups);
    return listVector(offsets, this.pile.take(items));
  }

  private add(values: Vector, rows: Int32Array, owners: Int32Array): void {
    this.pile.add(values, rows);
    for (let at = 0; at < owners.length; at++) this.chains.add(owners[at]);
  }
}
