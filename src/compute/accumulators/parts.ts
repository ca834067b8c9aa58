// Takes apart, and puts together, the nested vectors that accumulators are fed and give as states.
import { array, type DataType, struct } from '../../types/data-type.js';
import { nestedVector, type Vector } from '../batch.js';
import { isValid, setRows } from '../bitmap.js';
import { identityRows } from '../take.js';

export function fieldsOf({ children = [] }: Vector): readonly Vector[] {
  return children;
}

export function validRows({ validity, length }: Vector): Int32Array {
  return validity ? setRows(validity, length) : identityRows(length);
}

export function pickIds(ids: Int32Array, rows: Int32Array): Int32Array {
  const picked = new Int32Array(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = ids[rows[at]];
  return picked;
}

/** Where the elements of these arrays are in the child, and the group of the array that each is in. */
export function elementsOf(lists: Vector, groups: Int32Array): { rows: Int32Array; owners: Int32Array } {
  const offsets = lists.offsets as Int32Array;
  const [rows, owners] = [0, 1].map(() => new Int32Array(offsets[lists.length] - offsets[0]));
  let count = 0;
  for (let list = 0; list < lists.length; list++) {
    if (!isValid(lists.validity, list)) continue;
    for (let row = offsets[list]; row < offsets[list + 1]; row++) {
      rows[count] = row;
      owners[count++] = groups[list];
    }
  }
  return { rows: rows.subarray(0, count), owners: owners.subarray(0, count) };
}

export function childOf({ children = [] }: Vector): Vector {
  return children[0];
}

export function listVector(offsets: Int32Array, elements: Vector): Vector {
  return nestedVector(array(elements.type), offsets.length - 1, null, offsets, [elements]);
}

/** The type of a small table in one value: a struct with an array for each column, all of one length. */
export function tableType(columns: Readonly<Record<string, DataType>>): DataType {
  return struct(Object.entries(columns).map(([name, type]) => [name, array(type)]));
}

/** Each column gets offsets of its own, since a buffer can be handed to another thread only once. */
export function tableVector(type: DataType, offsets: Int32Array, columns: readonly Vector[]): Vector {
  const lists = columns.map((column) => listVector(offsets.slice(), column));
  return nestedVector(type, offsets.length - 1, null, null, lists);
}
