// Evaluates the parts of a formula that read only one coded column once for each entry of its dictionary, and not for
// each row. Kernels are pure, so all that could differ is an error from an entry that no row would have reached. That
// dictionary is then left to the ordinary loop.
import { isNested } from '../types/data-type.js';
import { type Batch, layoutOf, nullVector, type Vector } from './batch.js';
import { getBit } from './bitmap.js';
import { type Coding, codingOf } from './coded.js';
import { type Formula, input } from './codegen/formula.js';
import { concat } from './concat.js';
import { lookUpRows } from './take.js';

type Compiler<Result> = (formula: Formula) => (batch: Batch) => Result;

interface Part {
  readonly formula: Formula;
  readonly column: number;
}

/** With fewer rows for each entry there is too little to gain. */
const MIN_ROWS_PER_ENTRY = 4;

/** As `compile`, which is used for what is left of the formula. `compileValues` is used for the parts. */
export function byDictionary<Result>(
  formula: Formula,
  compile: Compiler<Result>,
  compileValues: Compiler<Vector>,
): (batch: Batch) => Result {
  const byRow = compile(formula);
  const parts = partsOf(formula);
  if (parts.length === 0) return byRow;
  const lookUps = parts.map((part) => compileLookUp(part, compileValues));
  // By which parts a batch has values for. They are added after its own columns.
  const rests = new Map<string, (batch: Batch) => Result>();
  return (batch) => {
    const found = lookUps.map((lookUp) => lookUp(batch));
    if (!found.some(Boolean)) return byRow(batch);
    const [done, width] = [parts.filter((_, index) => found[index]), batch.columns.length];
    const key = `${width} ${found.map(Boolean).join()}`;
    const rest = rests.get(key) ?? compile(replaced(formula, done, width));
    rests.set(key, rest);
    return rest({ length: batch.length, columns: [...batch.columns, ...found.filter((values) => !!values)] });
  };
}

/** The largest calls that read one column of strings, and nothing else. */
function partsOf(formula: Formula): Part[] {
  if (formula.kind !== 'apply') return [];
  const read = new Set(textsRead(formula));
  const [column] = read;
  const isPart = read.size === 1 && column >= 0 && !isNested(formula.type);
  return isPart ? [{ formula, column }] : formula.args.flatMap(partsOf);
}

/** The columns of strings that it reads, and -1 for whatever else varies. */
function textsRead(formula: Formula): number[] {
  if (formula.kind === 'constant') return [];
  if (formula.kind === 'input') return [!formula.path && layoutOf(formula.type) === 'bytes' ? formula.index : -1];
  return formula.kind === 'apply' && formula.args.length > 0 ? formula.args.flatMap(textsRead) : [-1];
}

function replaced(formula: Formula, parts: readonly Part[], firstColumn: number): Formula {
  const index = parts.findIndex((part) => part.formula === formula);
  if (index >= 0) return input(formula.type, firstColumn + index);
  if (formula.kind !== 'apply') return formula;
  return { ...formula, args: formula.args.map((arg) => replaced(arg, parts, firstColumn)) };
}

function compileLookUp({ formula, column }: Part, compile: Compiler<Vector>): (batch: Batch) => Vector | undefined {
  let evaluate: ((batch: Batch) => Vector) | undefined;
  let last: { readonly dictionary: Vector; readonly values: Vector | undefined } | undefined;

  /** For each entry, and then for null. */
  function valuesOf(dictionary: Vector): Vector | undefined {
    const columns: Vector[] = [];
    columns[column] = concat(dictionary.type, [dictionary, nullVector(dictionary.type, 1)]);
    evaluate ??= compile(formula);
    try {
      return evaluate({ length: dictionary.length + 1, columns });
    } catch {
      return undefined;
    }
  }

  return ({ columns, length }) => {
    const coding = codingOf(columns[column]);
    if (!coding) return undefined;
    const { dictionary } = coding;
    if (last?.dictionary !== dictionary) {
      if (length < MIN_ROWS_PER_ENTRY * dictionary.length) return undefined;
      last = { dictionary, values: valuesOf(dictionary) };
    }
    const table = last.values && { length: last.values.length, columns: [last.values] };
    return table && lookUpRows(table, entriesOf(coding, columns[column].validity)).columns[0];
  };
}

function entriesOf({ codes, dictionary }: Coding, validity: Uint8Array | null): Int32Array {
  if (!validity) return codes;
  const entries = codes.slice();
  for (let row = 0; row < codes.length; row++) if (getBit(validity, row) === 0) entries[row] = dictionary.length;
  return entries;
}
