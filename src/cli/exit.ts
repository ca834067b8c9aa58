// How the process ends.
import { CommanderError } from 'commander';
import { inspect } from 'node:util';
import { type ErrorCode, messageOf, SluiceError } from '../errors.js';
import { withoutSecrets } from '../secrets.js';
import { logEvent, logsJson } from '../stderr.js';

export const [FAILED, WRONG_USAGE] = [1, 2];
const USAGE_ERRORS: readonly ErrorCode[] = ['INVALID_PARAMETER', 'INVALID_CONFIG'];
const SIGNAL_EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;

export function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
  return error instanceof SluiceError && USAGE_ERRORS.includes(error.code) ? WRONG_USAGE : FAILED;
}

export function reportError(error: unknown, verbose: boolean): void {
  const { code, place } = error instanceof SluiceError ? error : { code: undefined, place: undefined };
  const stack = verbose ? withoutSecrets(inspect(error)) : undefined;
  if (logsJson()) return logEvent('error', 'error', messageOf(error), { code, place, stack });
  logEvent('error', 'error', `error${code ? ` [${code}]` : ''}: ${messageOf(error)}${stack ? `\n${stack}` : ''}`);
}

/** Aborts on SIGINT or SIGTERM, and sets the exit code for it. A second Ctrl-C ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const stopBy = (signal: keyof typeof SIGNAL_EXIT_CODES): void => {
    if (controller.signal.aborted) return;
    process.exitCode = SIGNAL_EXIT_CODES[signal];
    controller.abort(new SluiceError('CANCELLED', `Stopped by ${signal}.`));
  };
  // A supervisor may send SIGTERM both to a scheduler, which passes it on, and to its run.
  process.once('SIGINT', () => stopBy('SIGINT')).on('SIGTERM', () => stopBy('SIGTERM'));
  return controller.signal;
}
