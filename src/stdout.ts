// A reader of stdout that has seen enough, such as `head`, is no failure. Any other fault of stdout is said once.
import { messageOf, SluiceError } from './errors.js';
import { logEvent } from './stderr.js';
import { ioError } from './storage/io-error.js';

const faults = new WeakSet<object>();
let hasLeft = false;

function onError(error: NodeJS.ErrnoException): void {
  faults.add(error);
  if (error.code !== 'EPIPE' && !hasLeft) {
    logEvent('error', 'error', `error [IO_FAILED]: ${messageOf(ioError('stdout', error))}`);
    process.exitCode = 1;
  }
  hasLeft = true;
}

/** Whether it came from stdout, and so has been dealt with. */
export function isStdoutFault(error: unknown): boolean {
  const cause = error instanceof SluiceError && error.code === 'IO_FAILED' ? error.cause : error;
  return cause instanceof Error && faults.has(cause);
}

/** Without a listener, Node ends the process with a stack trace, perhaps in the middle of a write to files. */
export function letReaderLeave(): void {
  if (!process.stdout.listeners('error').includes(onError)) process.stdout.on('error', onError);
}

export function readerHasLeft(): boolean {
  return hasLeft;
}

export function printLine(text: string): void {
  letReaderLeave();
  console.log(text);
}
