// The sources that users write themselves. They may close over anything, so they are read on the calling thread.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Batch } from '../../src/compute/batch.js';
import { concatRows, slices } from '../../src/compute/concat.js';
import { SluiceError } from '../../src/errors.js';
import { parseOptions } from '../../src/options.js';
import type { CustomInput, ReadRequest, ScanRequest, Source } from '../../src/plan/connector.js';
import type { Advance, CustomStreamInput, Feed, StreamSource } from '../../src/plan/stream-connector.js';
import { localReader, localTable } from '../memory/stream.js';

/** Its size is unknown, so it counts as too large to broadcast. */
const ASSUMED_BYTES = 1 << 30;
const POLL_MILLIS = 100;

function inputIn({ options: { input, ...options } }: ReadRequest): unknown {
  if (typeof input !== 'object')
    throw new SluiceError('INVALID_ARGUMENT', 'Give a source of your own to read.source or readStream.source.');
  parseOptions('A source of your own', options, {});
  return input;
}

export const customSource: Source<CustomInput, CustomInput> = {
  open(request) {
    const handle = inputIn(request) as CustomInput;
    const { name: label, fields } = handle;
    return {
      format: request.format,
      label,
      fields,
      bytes: 1,
      expansion: ASSUMED_BYTES,
      maxParts: 1,
      onDriver: true,
      handle,
    };
  },

  split: (input) => [input],

  async *read(input, scan, { settings }) {
    for await (const batch of input.read(scan)) yield* slices(batch, settings.batchRows);
  },
};

export const customStreamSource: StreamSource<CustomStreamInput, number, Batch> = {
  open(request) {
    const input = inputIn(request) as CustomStreamInput;
    return { ...localTable(request.format, `source ${input.name}`, input.fields, input), label: input.name };
  },
  feed: (input) => new OffsetFeed(input),
  reader: localReader('rows'),
};

class OffsetFeed implements Feed<number, Batch> {
  private frozenAt: number | undefined;
  /** The engine does not wait for a commit, so the next poll does, and fails if it has. */
  private committing = Promise.resolve();

  constructor(private readonly input: CustomStreamInput) {}

  start(stored: number | undefined): number | Promise<number> {
    return stored ?? this.input.start();
  }

  async poll(from: number, maxRows: number): Promise<Advance<number>> {
    await this.committing;
    const end = this.frozenAt ?? (await this.input.end());
    if (end < from) {
      const problem = `The source ${this.input.name} ends at offset ${end}, but the query has come to ${from}.`;
      throw new SluiceError('DATA_LOSS', `${problem} If it was emptied, use a new checkpoint folder.`);
    }
    const position = Math.min(end, from + maxRows);
    const partitions = [{ name: 'rows', taken: position - from, lag: end - position }];
    return { position, partitions, end: position === this.frozenAt ? 'frozen' : undefined };
  }

  wait(_: number, millis: number): Promise<void> {
    return sleep(Math.min(millis, POLL_MILLIS));
  }

  async freeze(): Promise<void> {
    this.frozenAt = await this.input.end();
  }

  async split(from: number, to: number, scan: ScanRequest): Promise<Batch[]> {
    const batches: Batch[] = [];
    if (to > from) for await (const batch of this.input.read(from, to, scan)) batches.push(batch);
    return [
      concatRows(
        scan.fields.map(({ type }) => type),
        batches,
      ),
    ];
  }

  committed(position: number): void {
    this.committing = this.committing.then(() => this.input.commit(position));
    this.committing.catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.committing.finally(() => this.input.close());
  }
}
