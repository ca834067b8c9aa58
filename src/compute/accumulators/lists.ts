import type { DataType } from '../../types/data-type.js';
import type { Vector } from '../batch.js';
import type { Accumulator, Reducer } from './accumulator.js';
import { Chains } from './chains.js';
import { childOf, elementsOf, listVector, pickIds, validRows } from './parts.js';
import { Pile } from './pile.js';

/** Keeps every value that is not null, in order of arrival. The state is an array of them. */
export function listReducer(type: DataType): Reducer {
  return () => new Lists(new Pile(type));
}

/** Gathers values into an array for each group. What it keeps of them, and how, is for a subclass to say. */
export abstract class Collector implements Accumulator {
  readonly chains = new Chains();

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
    return listVector(offsets, this.valuesOf(items));
  }

  /** Takes in these rows, which ascend, for the groups in `owners`. */
  abstract add(values: Vector, rows: Int32Array, owners: Int32Array): void;

  abstract valuesOf(items: Int32Array): Vector;
}

class Lists extends Collector {
  constructor(private readonly pile: Pile) {
    super();
  }

  add(values: Vector, rows: Int32Array, owners: Int32Array): void {
    this.pile.add(values, rows);
    for (let at = 0; at < owners.length; at++) this.chains.add(owners[at]);
  }

  valuesOf(items: Int32Array): Vector {
    return this.pile.take(items);
  }
}
