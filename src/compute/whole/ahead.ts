// Evaluates the parts of a formula that can be had a whole column at a time, ahead of the loop over rows. That loop then
// reads them as columns.
import { FRESH_MEMORY } from '../batch-memory.js';
import { type Batch, retyped, type Vector } from '../batch.js';
import { type Formula, input } from '../codegen/formula.js';
import { vectorOf } from '../datum.js';
import { byDictionary } from './by-dictionary.js';
import { suits } from './scratch.js';

export interface Evaluation<Result> {
  /** Compiles what is left for the loop. */
  byRow(formula: Formula): (batch: Batch) => Result;
  /** For when nothing is left. */
  ofWhole(values: Vector): Result;
  /** Compiles the loop for a dictionary. */
  values(formula: Formula): (batch: Batch) => Vector;
}

/** Gives the formula's values if it can. If not, it adds the largest calls in it that could to `done`. */
type Step = (batch: Batch, done: Map<Formula, Vector>) => Vector | undefined;

export function compileAhead<Result>(formula: Formula, evaluation: Evaluation<Result>): (batch: Batch) => Result {
  const numbers = new Map<Formula, number>();
  // By which calls were done. A loop is compiled when it is first needed.
  const loops = new Map<string, (batch: Batch) => Result>();
  let step: Step | undefined;

  function stepOf(part: Formula): Step {
    numbers.set(part, numbers.get(part) ?? numbers.size);
    if (part.kind === 'input' && !part.path) return ({ columns }) => retyped(columns[part.index], part.type);
    if (part.kind === 'constant' && part.value !== null) {
      let constant: Vector | undefined;
      return () => (constant ??= vectorOf(part.type, [part.value]));
    }
    if (part.kind !== 'apply') return () => undefined;
    const { whole } = part.kernel;
    const lookUp = byDictionary(part, (call) => evaluation.values(call));
    const steps = part.args.map((arg): Step => (whole || arg.kind === 'apply' ? stepOf(arg) : () => undefined));
    return (batch, done) => {
      const found = lookUp?.(batch);
      if (found) return found;
      const args = steps.map((argStep) => argStep(batch, done));
      const hasAll = args.every((arg) => arg !== undefined) && args.some(({ length }) => length > 1);
      const values = hasAll ? whole?.(args, batch.length, part.type, batch.memory ?? FRESH_MEMORY) : undefined;
      if (!values) part.args.forEach((arg, at) => arg.kind === 'apply' && args[at] && done.set(arg, args[at]));
      return values;
    };
  }

  return (batch) => {
    const done = new Map<Formula, Vector>();
    const values = suits(batch.length) ? (step ??= stepOf(formula))(batch, done) : undefined;
    if (values?.length === batch.length) return evaluation.ofWhole(values);
    const [calls, { length, columns }] = [[...done.keys()], batch];
    const key = calls.length > 0 ? [columns.length, ...calls.map((call) => numbers.get(call))].join() : '';
    const loop = loops.get(key) ?? evaluation.byRow(replaced(formula, calls, columns.length));
    loops.set(key, loop);
    return loop(calls.length > 0 ? { length, columns: [...columns, ...done.values()] } : batch);
  };
}

function replaced(formula: Formula, calls: readonly Formula[], firstColumn: number): Formula {
  if (calls.includes(formula)) return input(formula.type, firstColumn + calls.indexOf(formula));
  if (formula.kind !== 'apply' || calls.length === 0) return formula;
  return { ...formula, args: formula.args.map((arg) => replaced(arg, calls, firstColumn)) };
}
