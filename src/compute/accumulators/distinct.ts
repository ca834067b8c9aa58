// Aggregates over the distinct values of each group. One hash table, of pairs of group and value, serves all groups.
import { type DataType, DOUBLE, INT } from '../../types/data-type.js';
import { type Vector, vector } from '../batch.js';
import { isValid } from '../bitmap.js';
import { grown } from '../grow.js';
import { KeyShape, KeyTable } from '../keys/key-table.js';
import { take } from '../take.js';
import type { Accumulator, Reducer } from './accumulator.js';
import { Collector } from './lists.js';
import { childOf, elementsOf, fieldsOf, pickIds, tableType, tableVector, validRows } from './parts.js';

/** Keeps each value that is not null once. The state is an array of them. */
export function setReducer(type: DataType): Reducer {
  const shape = new KeyShape([INT, type]);
  return () => new Sets(new KeyTable(shape));
}

export function tallyType(type: DataType): DataType {
  return tableType({ values: type, counts: DOUBLE });
}

/** Counts each value that is not null. It is fed structs of a value and a DOUBLE, which says how often it counts. */
export function tallyReducer(type: DataType): Reducer {
  const shape = new KeyShape([INT, type]);
  return () => new Tallies(new Sets(new KeyTable(shape)), tallyType(type));
}

class Sets extends Collector {
  constructor(private readonly table: KeyTable) {
    super();
  }

  /** Gives the item of each row. The result is valid until the next call. */
  add(values: Vector, rows: Int32Array, owners: Int32Array): Int32Array {
    const { length } = rows;
    const columns = [vector(INT, length, owners), length === values.length ? values : take(values, rows)];
    const items = this.table.insert({ length, columns });
    for (let at = 0; at < length; at++) if (items[at] === this.chains.itemCount) this.chains.add(owners[at]);
    return items;
  }

  valuesOf(items: Int32Array): Vector {
    return this.table.keys(items)[1];
  }
}

class Tallies implements Accumulator {
  private counts: Float64Array = new Float64Array(0);

  constructor(
    private readonly sets: Sets,
    private readonly stateType: DataType,
  ) {}

  reserve(groupCount: number): void {
    this.sets.reserve(groupCount);
  }

  update(pairs: Vector, groups: Int32Array): void {
    const [values, weights] = fieldsOf(pairs);
    const rows = validRows(values).filter((row) => isValid(weights.validity, row) && weights.values[row] > 0);
    this.add(values, weights, rows, pickIds(groups, rows));
  }

  merge(states: Vector, groups: Int32Array): void {
    const [values, counts] = fieldsOf(states);
    const { rows, owners } = elementsOf(values, groups);
    this.add(childOf(values), childOf(counts), rows, owners);
  }

  state(groups: Int32Array): Vector {
    const { offsets, items } = this.sets.chains.list(groups);
    const counts = take(vector(DOUBLE, this.counts.length, this.counts), items);
    return tableVector(this.stateType, offsets, [this.sets.valuesOf(items), counts]);
  }

  private add(values: Vector, weights: Vector, rows: Int32Array, owners: Int32Array): void {
    const items = this.sets.add(values, rows, owners);
    this.counts = grown(this.counts, this.sets.chains.itemCount);
    for (let at = 0; at < rows.length; at++) this.counts[items[at]] += weights.values[rows[at]];
  }
}
