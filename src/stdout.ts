// A reader of stdout that has seen enough, such as `head`, is no failure.

let hasLeft = false;

function onError(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
  hasLeft = true;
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
