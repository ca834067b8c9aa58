import { checkCount, checkNumber, invalidArgument } from '../arguments.js';
import { SluiceError } from '../errors.js';
import { printNote } from '../stderr.js';

export interface Convergence {
  /** The most passes over the data. */
  readonly maxIter?: number;
  readonly tol?: number;
  /** With the default, `'warn'`, the model of the last pass is given, and its summary says so. */
  readonly handleNotConverged?: 'warn' | 'error';
}

export const CONVERGENCE_OPTIONS = ['maxIter', 'tol', 'handleNotConverged'] as const;

export function checkConvergence(
  given: Convergence,
  defaults: { maxIter: number; tol: number },
): Required<Convergence> {
  const { maxIter = defaults.maxIter, tol = defaults.tol, handleNotConverged = 'warn' } = given;
  if (!['warn', 'error'].includes(handleNotConverged))
    throw invalidArgument('The option handleNotConverged', "'warn' or 'error'", handleNotConverged);
  return { maxIter: checkCount('maxIter', maxIter, 1), tol: checkNumber('tol', tol, 0), handleNotConverged };
}

export function notConverged({ handleNotConverged }: Convergence, problem: string): void {
  if (handleNotConverged === 'error') throw new SluiceError('NOT_CONVERGED', problem);
  printNote(`Warning: ${problem}`);
}
