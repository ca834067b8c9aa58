// Evaluates a call that reads only one coded column once for each entry of its dictionary, and not for each row. Kernels
// are pure, so all that could differ is an error from an entry that no row would have reached. That dictionary is then
// left to the ordinary loop.
import { isNested } from '../../types/data-type.js';
import { type Batch, layoutOf, nullVector, type Vector } from '../batch.js';
import { getBit } from '../bitmap.js';
import { type Coding, codingOf } from '../coded.js';
import type { Formula } from '../codegen/formula.js';
import { concat } from '../concat.js';
import { lookUpRows } from '../take.js';

/** With fewer rows for each entry there is too little to gain. */
const MIN_ROWS_PER_ENTRY = 4;

/** The columns of strings that it reads, and -1 for whatever else varies. */
function textsRead(formula: Formula): number[] {
  if (formula.kind === 'constant') return [];
  if (formula.kind === 'input') return [!formula.path && layoutOf(formula.type) === 'bytes' ? formula.index : -1];
  return formula.kind === 'apply' && formula.args.length > 0 ? formula.args.flatMap(textsRead) : [-1];
}

/** There is none for any other formula. It gives nothing for a batch whose column is not coded. */
export function byDictionary(
  formula: Formula,
  compile: (formula: Formula) => (batch: Batch) => Vector,
): ((batch: Batch) => Vector | undefined) | undefined {
  const [column = -1, ...others] = new Set(textsRead(formula));
  if (column < 0 || others.length > 0 || isNested(formula.type)) return undefined;
  let evaluate: ((batch: Batch) => Vector) | undefined;
  let last: { readonly dictionary: Vector; readonly hasNulls: boolean; readonly table: Batch | undefined } | undefined;

  /** A row for each entry, and then perhaps one for null. */
  function tableOf(dictionary: Vector, hasNulls: boolean): Batch | undefined {
    const [{ type }, columns] = [dictionary, new Array<Vector>()];
    const { length } = (columns[column] = hasNulls ? concat(type, [dictionary, nullVector(type, 1)]) : dictionary);
    evaluate ??= compile(formula);
    try {
      return { length, columns: [evaluate({ length, columns })] };
    } catch {
      return undefined;
    }
  }

  return ({ columns, length }) => {
    const [coding, { validity }] = [codingOf(columns[column]), columns[column]];
    if (!coding) return undefined;
    const { dictionary } = coding;
    if (last?.dictionary !== dictionary || (validity && !last.hasNulls)) {
      if (length < MIN_ROWS_PER_ENTRY * dictionary.length) return undefined;
      last = { dictionary, hasNulls: validity !== null, table: tableOf(dictionary, validity !== null) };
    }
    return last.table && lookUpRows(last.table, entriesOf(coding, validity)).columns[0];
  };
}

function entriesOf({ codes, dictionary }: Coding, validity: Uint8Array | null): Int32Array {
  if (!validity) return codes;
  const entries = codes.slice();
  for (let row = 0; row < codes.length; row++) if (getBit(validity, row) === 0) entries[row] = dictionary.length;
  return entries;
}
