// How work ended, and what it added up to, in the form that is shown.
import { messageOf, SluiceError } from '../errors.js';
import type { StageProfile } from '../plan/profile.js';
import { withoutSecrets } from '../secrets.js';
import type { Failure, Span, Totals } from './views.js';

/** A label can hold a list of thousands of literals. */
const MAX_TEXT = 2000;

export type Ending = Omit<Span, 'startedAt'>;

export function shownText(text: string): string {
  const shown = withoutSecrets(text);
  return shown.length > MAX_TEXT ? `${shown.slice(0, MAX_TEXT)}...` : shown;
}

export function shownStages(stages: readonly StageProfile[]): StageProfile[] {
  return stages.map((stage) => ({
    ...stage,
    operators: stage.operators.map((operator) => ({ ...operator, label: shownText(operator.label) })),
  }));
}

export function failureOf(error: unknown): Failure {
  return { code: error instanceof SluiceError ? error.code : undefined, message: shownText(messageOf(error)) };
}

export const succeeded = (): Ending => ({ status: 'succeeded', endedAt: Date.now() });

export function failedWith(error: unknown): Ending {
  const failure = failureOf(error);
  return { status: failure.code === 'CANCELLED' ? 'cancelled' : 'failed', endedAt: Date.now(), error: failure };
}

export const NOTHING: Totals = {
  rowsRead: 0,
  bytesRead: 0,
  rowsWritten: 0,
  malformedRows: 0,
  lateRows: 0,
  bytesSpilled: 0,
};

export function addTotals(a: Totals, b: Partial<Totals>): Totals {
  const sum = { ...NOTHING };
  for (const key of Object.keys(sum) as (keyof Totals)[]) sum[key] = a[key] + (b[key] ?? 0);
  return sum;
}
