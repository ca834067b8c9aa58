import { format } from 'node:util';
import { logEvent, logsJson } from '../stderr.js';

/** With JSON logs, what a job or Node says through the console is JSON too, so that every line of stderr parses. */
export function useLogFormat(given: string | undefined): void {
  if (given !== undefined) process.env.SLUICE_LOG_FORMAT = given;
  if (!logsJson()) return;
  for (const level of ['warn', 'error'] as const)
    console[level] = (...parts: unknown[]): void => logEvent(level, 'console', format(...parts));
}

/** An error in the command line itself comes before its flags are known. */
export function logFormatIn(argv: readonly string[]): string | undefined {
  return /\0--log-format[\0=](json|text)\0/.exec(`\0${argv.join('\0')}\0`)?.[1];
}
