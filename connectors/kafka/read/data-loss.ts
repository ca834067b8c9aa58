import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { type ErrorPlace, quoted, SluiceError } from '../../../src/errors.js';
import type { TopicPartition } from '../client/wire.js';

export function warn(message: string): void {
  const line = `Warning: ${message}\n`;
  // What a worker writes to its own stream is lost if the worker ends first.
  if (isMainThread) process.stderr.write(line);
  else writeSync(2, line);
}

export function placeText({ topic, partition }: TopicPartition): string {
  return `Topic ${quoted(topic)}, partition ${partition}`;
}

/** `problem` is a sentence without its full stop. */
export function reportLoss(fail: boolean, place: ErrorPlace, problem: string): void {
  if (fail)
    throw new SluiceError('DATA_LOSS', `${problem}. Set the option failOnDataLoss to false to go on without them.`, {
      place,
    });
  warn(`${problem}. The query goes on without them.`);
}
