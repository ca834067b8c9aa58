// Coded strings stay coded through a concatenation only if they have one dictionary, and a file has one for each row group.
import { allocate, type Batch, type Vector } from '../batch.js';
import { codedVector, type Coding, codingOf } from '../coded.js';
import { gatherWords, identityRows } from '../take.js';
import { Interner } from './interner.js';

/** With fewer rows for each entry, merging the dictionaries saves too little. */
const MIN_ROWS_PER_ENTRY = 8;

/** Replaces the batches one by one, so that the old codes can be freed. The new ones have the same values. */
export function shareDictionaries(batches: Batch[]): void {
  const rows = batches.reduce((total, { length }) => total + length, 0);
  for (let index = 0; index < (batches.at(0)?.columns.length ?? 0); index++) {
    const dictionaries = [...new Set(batches.map(({ columns }) => codingOf(columns[index])?.dictionary))];
    if (dictionaries.length < 2 || !dictionaries.every((dictionary) => dictionary !== undefined)) continue;
    if (MIN_ROWS_PER_ENTRY * dictionaries.reduce((total, { length }) => total + length, 0) > rows) continue;
    const recode = recoder(dictionaries);
    batches.forEach(({ length, columns }, at) => {
      batches[at] = { length, columns: columns.map((column, own) => (own === index ? recode(column) : column)) };
    });
  }
}

function recoder(dictionaries: readonly Vector[]): (column: Vector) => Vector {
  const entries = new Interner();
  const newCodes = new Map(dictionaries.map((dictionary) => [dictionary, new Int32Array(dictionary.length)]));
  for (const [dictionary, codes] of newCodes) entries.lookUp(dictionary, codes, true);
  const shared = entries.texts(dictionaries[0].type, identityRows(entries.size));
  return (column) => {
    const [{ dictionary, codes }, recoded] = [
      codingOf(column) as Coding,
      allocate('int32', column.length) as Int32Array,
    ];
    gatherWords(newCodes.get(dictionary) as Int32Array, codes, recoded);
    return codedVector(shared, recoded, column.validity);
  };
}
