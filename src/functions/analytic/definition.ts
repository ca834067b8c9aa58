import type { FramesInPieces } from '../../compute/analytic/frames-in-pieces.js';
import type { Frames } from '../../compute/analytic/frames.js';
import type { InPieces } from '../../compute/analytic/in-pieces.js';
import type { Partitions } from '../../compute/analytic/partitions.js';
import type { Batch, Vector } from '../../compute/batch.js';
import { SluiceError } from '../../errors.js';
import { type Argument, type CallSite, declaring, type Definition } from '../definition.js';

/** The rows up to the current one, or else the one row that is `offset` after it. */
export interface OwnFrame {
  readonly unit: 'rows' | 'range';
  readonly offset?: number;
}

/** Gives the value of every row of whole, sorted partitions. Arguments and frames are worked out only if it asks. */
export type Evaluator = (argument: (index: number) => Vector, partitions: Partitions, frames: () => Frames) => Vector;

/** A function of a row's place in its window, such as `rank`. */
export interface AnalyticFunction extends Definition {
  readonly kind: 'analytic';
  /** If it can have no other frame. Spark shows this one in the column's name. */
  ownFrame?(call: CallSite): OwnFrame;
  evaluator(call: CallSite): Evaluator;
  /** The same, for a partition that is too large for memory. */
  inPieces(call: CallSite, args: readonly ((rows: Batch) => Vector)[], frames: FramesInPieces): InPieces;
}

export const analytic = declaring<AnalyticFunction>('analytic');

export function positiveCount({ value }: Argument, what: string): number {
  const count = value as number | bigint | null;
  if (count !== null && count > 0) return Number(count);
  throw new SluiceError('DATATYPE_MISMATCH', `${what} must be 1 or more, but is ${count ?? 'NULL'}.`);
}
