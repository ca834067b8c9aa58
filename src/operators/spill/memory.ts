// What an operator that holds rows knows of the memory budget, and of the disk that it turns to.

import { defer, finalize } from 'rxjs';
import type { Batch } from '../../compute/batch.js';
import { SluiceError } from '../../errors.js';
import { type Elements, expandElements } from '../emit.js';
import type { Element, Operator } from '../stream.js';
/** Batches of the same types on disk, in order. It can be read any number of times. */
export interface Spool extends Iterable<Batch> {
  readonly rows: number;
  add(batch: Batch): void;
}

/** Spools that are deleted together. */
export interface Scratch {
  newSpool(): Spool;
  close(): void;
}

/** One operator's part of the budget, in one task. */
export interface Allowance {
  /** What it may hold whatever the others do, in bytes. */
  readonly share: number;
  /** Says how many bytes it needs now. If that gives false it must spill, and then say again. */
  hold(bytes: number): boolean;
  newScratch(): Scratch;
  /** Gives everything back, with the scratch files that are still open. */
  close(): void;
}

export type Memory = () => Allowance;

/** For an operator that must not spill. */
export const UNLIMITED: Memory = () => ({
  share: Infinity,
  hold: () => true,
  newScratch: () => {
    throw new SluiceError('INTERNAL_ERROR', 'An operator with no limit has tried to spill.');
  },
  close: () => undefined,
});

/** As `expandElements`, with an allowance for each subscription. */
export function holding(memory: Memory, start: (allowance: Allowance) => (element: Element) => Elements): Operator {
  return (source) =>
    defer(() => {
      const allowance = memory();
      return source.pipe(
        expandElements(() => start(allowance)),
        finalize(() => allowance.close()),
      );
    });
}
