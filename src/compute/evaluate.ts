// Compiles formulas to loops over a batch.
import { type DataType, isNested, sameType } from '../types/data-type.js';
import type { BatchMemory } from './batch-memory.js';
import { type Batch, layoutOf, nestedVector, nullVector, retyped, type Vector } from './batch.js';
import { codedVector } from './coded.js';
import { datumCode, Output } from './codegen/access.js';
import { emit, type Formula, input, type Kernel } from './codegen/formula.js';
import { identity } from './codegen/kernels.js';
import { Program } from './codegen/program.js';
import { slice, takeRuns } from './concat.js';
import { vectorOf } from './datum.js';
import { withDoubleLoop } from './double-loop.js';
import { takeRows } from './take.js';
import { compileAhead } from './whole/ahead.js';
import { trueRows } from './whole/conditions.js';

/** Evaluates one formula for every row. A bare column is passed on without a copy. */
export function compileFormula(formula: Formula): (batch: Batch) => Vector {
  const { type } = formula;
  if (formula.kind === 'input') {
    const { index, path = [] } = formula;
    return (batch) =>
      retyped(
        path.reduce(({ children = [] }, field) => children[field], batch.columns[index]),
        type,
      );
  }
  if (formula.kind === 'struct') {
    const evaluateFields = compileProjection(formula.fields);
    const present =
      formula.present.kind === 'constant' && formula.present.value === true
        ? undefined
        : compileFormula(formula.present);
    return (batch) =>
      nestedVector(
        type,
        batch.length,
        (present?.(batch).values ?? null) as Uint8Array | null,
        null,
        evaluateFields(batch).columns,
      );
  }
  if (formula.kind === 'apply' && formula.kernel === identity && sameType(formula.args[0].type, type))
    return compileFormula(formula.args[0]);
  if (formula.kind === 'constant' && formula.value === null) return ({ length }) => nullVector(type, length);
  if (formula.kind !== 'constant') {
    const inParts = (whole: Formula): ((batch: Batch) => Vector) =>
      compileAhead(whole, { byRow: compileLoop, ofWhole: (values) => values, values: compileLoop });
    // Where a loop over doubles is needed anyway, it compares them for less than it costs to do that ahead.
    return formula.kind === 'apply' && formula.kernel.whole ? inParts(formula) : withDoubleLoop(formula, inParts);
  }
  const evaluate = compileLoop(formula);
  if (layoutOf(type) === 'bytes') {
    const dictionary = evaluate({ length: 1, columns: [] });
    return ({ length, memory }) =>
      codedVector(
        dictionary,
        (memory?.allocate('int32', length).fill(0) ?? new Int32Array(length)) as Int32Array,
        null,
      );
  }
  let repeated: Vector | undefined;
  return (batch) => {
    if (!repeated || repeated.length < batch.length) repeated = evaluate({ length: batch.length, columns: [] });
    return repeated.length === batch.length ? repeated : slice(repeated, 0, batch.length, batch.memory);
  };
}

function compileLoop(formula: Formula): (batch: Batch) => Vector {
  return withDoubleLoop(formula, compileGeneralLoop);
}

function compileGeneralLoop(formula: Formula): (batch: Batch) => Vector {
  const program = new Program();
  if (isNested(formula.type)) {
    const data = program.hoist('data', '[]');
    program.forEachRow(() => program.line(`${data}.push(${datumCode(program, emit(program, formula))});`));
    program.returns(`${program.bind(vectorOf)}(${program.bind(formula.type)}, ${data})`);
  } else {
    const output = new Output(program, formula.type, 'memory');
    program.forEachRow(() => output.store(emit(program, formula)));
    output.finish();
  }
  return program.compile('evaluate', '{ columns, length, memory }');
}

/** A loop per column keeps each function small enough for V8 to optimise, however wide the batch. */
export function compileProjection(formulas: readonly Formula[]): (batch: Batch) => Batch {
  // A formula that is there twice, as the feed of an aggregate with several states is, is evaluated once.
  const distinct = [...new Set(formulas)];
  const [evaluators, positions] = [distinct.map(compileFormula), formulas.map((formula) => distinct.indexOf(formula))];
  return (batch) => {
    const vectors = evaluators.map((evaluate) => evaluate(batch));
    return { length: batch.length, columns: positions.map((position) => vectors[position]), memory: batch.memory };
  };
}

/** Finds the rows where a condition is true. The result is valid until the next call. */
export function compileSelection(condition: Formula): (batch: Batch) => Int32Array {
  let selected = new Int32Array(0);
  const roomFor = (length: number): Int32Array =>
    selected.length < length ? (selected = new Int32Array(length)) : selected;
  return compileAhead(condition, {
    byRow(rest) {
      const select = compileSelectionLoop(rest);
      return (batch) => roomFor(batch.length).subarray(0, select(batch, selected));
    },
    ofWhole: (values) => trueRows(values, roomFor(values.length)),
    values: compileLoop,
  });
}

function compileSelectionLoop(condition: Formula): (batch: Batch, selected: Int32Array) => number {
  const program = new Program();
  const count = program.carry('count', '0');
  program.forEachRow(() => {
    const { value, isNull } = emit(program, condition);
    // With no branch, which would often be guessed wrong.
    program.line(`selected[${count}] = row; ${count} = (${count} + !(${isNull} || !${value})) | 0;`);
  });
  program.line(`return ${count};`);
  return program.compile('select', '{ columns, length }, selected');
}

/** Copying a run at once beats gathering its rows from about this length. */
const LONG_RUN_ROWS = 200;

/** The rows of an ascending selection; the batch itself if that is all of them. */
export function keepRows(batch: Batch, selected: Int32Array): Batch {
  const dropped = batch.length - selected.length;
  if (dropped === 0) return batch;
  return dropped * LONG_RUN_ROWS < batch.length ? takeRuns(batch, selected) : takeRows(batch, selected, batch.memory);
}

/** Applies a kernel of one argument to whole vectors. */
export function compileUnary(
  from: DataType,
  to: DataType,
  kernel: Kernel,
): (source: Vector, memory?: BatchMemory) => Vector {
  const evaluate = compileFormula({ kind: 'apply', type: to, kernel, args: [input(from, 0)] });
  return (source, memory) => evaluate({ length: source.length, columns: [source], memory });
}
