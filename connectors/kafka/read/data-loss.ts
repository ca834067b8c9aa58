import { type ErrorPlace, quoted, SluiceError } from '../../../src/errors.js';
import { printNote } from '../../../src/stderr.js';
import type { TopicPartition } from '../client/wire.js';

export function warn(message: string): void {
  printNote(`Warning: ${message}`);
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
