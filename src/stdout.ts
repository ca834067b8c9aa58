// A reader of stdout that has seen enough, such as `head`, is no failure. Any other fault of stdout is said once.
import { messageOf } from './errors.js';
import { printNote } from './stderr.js';
import { ioError } from './storage/io-error.js';

const faults = new WeakSet<object>();
let hasLeft = false;

function onError(error: NodeJS.ErrnoException): void {
  faults.add(error);
  if (error.code !== 'EPIPE' && !hasLeft) {
    printNote(`error [IO_FAILED]: ${messageOf(ioError('stdout', error))}`);
    process.exitCode = 1;
  }
  hasLeft = true;
}

/** Whether it came from stdout, and so has been dealt with. */
export function isStdoutFault(error: unknown): boolean {
  return error instanceof Error && faults.has(error);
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
