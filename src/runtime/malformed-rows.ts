// The count of the rows that a query's sources were told to put up with.
import { printNote } from '../stderr.js';
import type { ReadCounts } from './protocol.js';

export interface MalformedRows {
  readonly rows: number;
  /** What became of them: "dropped", say. */
  readonly outcome: string;
  /** The error that one of them would have been. */
  readonly example: string;
}

export function addMalformed(a: MalformedRows | undefined, b: MalformedRows | undefined): MalformedRows | undefined {
  if (!a || !b) return a ?? b;
  const outcome = a.outcome.includes(b.outcome) ? a.outcome : `${a.outcome} or ${b.outcome}`;
  return { rows: a.rows + b.rows, outcome, example: a.example };
}

/** The member of `Progress` and `WriteResult`. */
export function malformedCount({ malformed }: ReadCounts): { malformedRows?: number } {
  return malformed ? { malformedRows: malformed.rows } : {};
}

export function warnOfMalformed({ malformed }: ReadCounts): void {
  if (!malformed) return;
  const { rows, outcome, example } = malformed;
  const counted = rows === 1 ? '1 malformed row was' : `${rows.toLocaleString('en-US')} malformed rows were`;
  printNote(`Warning: ${counted} ${outcome}. For example, ${example}`);
}
