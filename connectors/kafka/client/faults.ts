// Sorts what goes wrong with a request by what should be done about it.

/** A failure that may pass by itself. */
export class Outage extends Error {}

export const ERROR_CODES = { none: 0, offsetOutOfRange: 1, unknownTopic: 3, duplicateSequence: 46 } as const;

/** kafkajs wraps the errors of some requests in one. */
export function innermost(error: unknown): unknown {
  return (error as { errors?: unknown[] }).errors?.[0] ?? error;
}

/** The protocol's name for an error that a broker sent. */
export function faultName(error: unknown): string | undefined {
  return (innermost(error) as { type?: string }).type;
}

/** The broker is well, and is finishing the previous transaction. */
export function isBusy(error: unknown): boolean {
  return ['CONCURRENT_TRANSACTIONS', 'UNSTABLE_OFFSET_COMMIT'].includes(faultName(error) ?? '');
}

export function mayPass(error: unknown): boolean {
  return error instanceof Outage || (innermost(error) as { retriable?: boolean }).retriable === true;
}

/** As `Promise.all`, but it fails only when nothing is under way any more, so that a retry overlaps nothing. */
export async function allFinished<T>(work: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
