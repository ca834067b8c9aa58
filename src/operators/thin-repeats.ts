// Drops repeats before a sort that keeps only the first row with each key. That sort needs no table of all the keys,
// so this one is kept only for as long as it pays.
import type { Formula } from '../compute/codegen/formula.js';
import { compileProjection, keepRows } from '../compute/evaluate.js';
import { KeyShape, KeyTable } from '../compute/keys/key-table.js';
import { firstRows } from './deduplicate.js';
import { holding, type Memory } from './spill/memory.js';
import { batchElement, isEndOfTime, type Operator } from './stream.js';

/** The table is given up at the first size if more than this share of the rows were new, and at the second in any case. */
const [TRIAL_KEYS, MAX_NEW, MAX_KEYS] = [1 << 18, 0.93, 1 << 22];

/** For rows in any order. It may leave some repeats. */
export function thinRepeats(keys: readonly Formula[], memory: Memory): Operator {
  const [shape, keysOf] = [new KeyShape(keys.map(({ type }) => type)), compileProjection(keys)];
  return holding(memory, (allowance) => {
    let table: KeyTable | undefined = new KeyTable(shape);
    let seen = 0;
    const giveUp = (): void => {
      table = undefined;
      allowance.hold(0);
    };
    return (element) => {
      if (isEndOfTime(element)) giveUp();
      if (element.kind !== 'batch' || !table) return [element];
      const [{ batch }, known] = [element, table.size];
      const first = firstRows(table.insert(keysOf(batch)), known);
      seen += batch.length;
      const isFutile = table.size >= (table.size > MAX_NEW * seen ? TRIAL_KEYS : MAX_KEYS);
      if (isFutile || !allowance.hold(table.bytes)) giveUp();
      return [batchElement(keepRows(batch, first))];
    };
  });
}
