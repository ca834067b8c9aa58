import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

function ignore(): void {
  // There is nowhere left to say it.
}

/** Prints a line on stderr. The work goes on if nobody can read it, as after `2>&1 | head`. */
export function printNote(line: string): void {
  try {
    // What a worker writes to its own stream is lost if the worker ends first.
    if (!isMainThread) return void writeSync(2, `${line}\n`);
    if (!process.stderr.listeners('error').includes(ignore)) process.stderr.on('error', ignore);
    process.stderr.write(`${line}\n`);
  } catch {
    ignore();
  }
}
