// Formats of single messages, such as the values of Kafka records.

import type { Batch, Vector } from '../src/compute/batch.js';
import type { Zone } from '../src/compute/time/zone.js';
import type { Field } from '../src/types/data-type.js';

/** Message `i` lies in `bytes` from `starts[i]` to `ends[i]`. A start of -1 means that it has no value. */
export interface Messages {
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

export interface DecodedMessages {
  /** The wanted columns, with a row for every message. One with no value is null in all; a bad one's row is arbitrary. */
  readonly columns: readonly Vector[];
  /** In order of index. A reason completes "The message is malformed: ...", and names the column if there is one. */
  readonly bad: readonly { readonly index: number; readonly reason: string; readonly column?: string }[];
}

/** It does not change `messages`, and its result shares no memory with them. */
export type MessageDecoder = (messages: Messages) => DecodedMessages;

/** Gives a STRING for each row, with no line break at its end. */
export type MessageEncoder = (batch: Batch) => Vector;

export interface MessageFormat {
  /** `fields` is the whole schema, and `wanted` the positions to decode. Only those are checked against their types. */
  decoder(fields: readonly Field[], wanted: readonly number[], zone: Zone): MessageDecoder;
  encoder(fields: readonly Field[], zone: Zone): MessageEncoder;
}
