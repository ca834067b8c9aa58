// Plays a bounded input in order of event time. The order depends only on the rows and the options, so a position is
// the number of rows played.

import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Batch, selectColumns } from '../../src/compute/batch.js';
import { concatRows } from '../../src/compute/concat.js';
import { Random } from '../../src/compute/random.js';
import { identityRows, takeRows } from '../../src/compute/take.js';
import { timesOf } from '../../src/compute/time/times.js';
import { SluiceError } from '../../src/errors.js';
import { duration, type Option, parseOptions, wholeNumber } from '../../src/options.js';
import type { ScanRequest } from '../../src/plan/connector.js';
import type { Advance, Feed, ReplayInput, StreamSource } from '../../src/plan/stream-connector.js';
import { localReader, localTable } from '../memory/stream.js';

const speed: Option<number> = {
  fallback: Infinity,
  expected: 'a positive number, or max',
  parse: (text) => (text.toLowerCase() === 'max' ? Infinity : Number(text) > 0 ? Number(text) : undefined),
};

const OPTIONS = { speed, disorder: duration(0), seed: wholeNumber(1, 0, 2 ** 30), maxPause: duration(1e6) };

type Handle = ReplayInput & Record<keyof typeof OPTIONS, number>;

interface Position {
  readonly next: number;
  /** Of the times in the order of play. It tells a restart that the input or the disorder has changed. */
  readonly digest: string;
}

export const replaySource: StreamSource<Handle, Position, Batch> = {
  open({ format, options: { input, ...options } }) {
    if (typeof input !== 'object')
      throw new SluiceError('INVALID_ARGUMENT', 'A replay is opened with readStream.replay.');
    const played = input as ReplayInput;
    const identity = `replay by ${played.fields[played.time].name}`;
    return localTable(format, identity, played.fields, { ...played, ...parseOptions(format, options, OPTIONS) });
  },
  feed: async (handle) =>
    new ReplayFeed(
      handle,
      concatRows(
        handle.fields.map(({ type }) => type),
        await handle.collect(),
      ),
    ),
  reader: localReader('replay'),
};

/** The rows in the order of play, and the event time at which each is played. Those with no time come first. */
function orderOfPlay(times: Float64Array, { disorder, seed }: Handle): { order: Int32Array; playedAt: Float64Array } {
  const random = new Random();
  const keys = times.map((time, row) => {
    random.restart(seed, row);
    return Number.isNaN(time) ? -Number.MAX_VALUE : time + Math.floor(disorder * random.next());
  });
  const order = identityRows(keys.length).sort((a, b) => keys[a] - keys[b] || a - b);
  return { order, playedAt: Float64Array.from(order, (row) => keys[row]) };
}

class ReplayFeed implements Feed<Position, Batch> {
  private readonly order: Int32Array;
  private readonly digest: string;
  /** In milliseconds of play. */
  private readonly dueAt: Float64Array;
  /** When play started, or would have, had it not been stopped. */
  private startedAt: number | undefined;
  private frozenAt: number | undefined;

  constructor(
    handle: Handle,
    private readonly rows: Batch,
  ) {
    const { order, playedAt } = orderOfPlay(timesOf(rows.columns[handle.time]), handle);
    this.order = order;
    this.digest = createHash('sha256').update(playedAt).digest('hex').slice(0, 16);
    this.dueAt = new Float64Array(order.length);
    for (let at = 1; at < order.length; at++) {
      this.dueAt[at] =
        this.dueAt[at - 1] + Math.min((playedAt[at] - playedAt[at - 1]) / handle.speed, handle.maxPause) / 1000;
    }
  }

  start(stored: Position = { next: 0, digest: this.digest }): Position {
    if (stored.digest === this.digest) return stored;
    throw new SluiceError(
      'INCOMPATIBLE_CHECKPOINT',
      "The replay's rows, disorder or seed are not those that the checkpoint was made with. Use a new checkpoint folder.",
    );
  }

  poll(from: Position, maxRows: number): Advance<Position> {
    const now = this.frozenAt ?? performance.now();
    this.startedAt ??= now - (this.dueAt.at(from.next) ?? 0);
    const played = now - this.startedAt + 1e-6;
    let due = from.next;
    for (let high = this.order.length; due < high;) {
      const middle = (due + high) >>> 1;
      if (this.dueAt[middle] <= played) due = middle + 1;
      else high = middle;
    }
    const next = Math.min(due, from.next + maxRows);
    const end =
      next === this.order.length ? 'exhausted' : next === due && this.frozenAt !== undefined ? 'frozen' : undefined;
    return {
      position: { next, digest: this.digest },
      partitions: [{ name: 'replay', taken: next - from.next, lag: due - next }],
      end,
    };
  }

  wait({ next }: Position, millis: number): Promise<void> {
    return sleep(Math.max(0, Math.min(millis, (this.startedAt ?? 0) + this.dueAt[next] - performance.now())));
  }

  freeze(): void {
    this.frozenAt = performance.now();
  }

  split(from: Position, to: Position, { positions }: ScanRequest): Batch[] {
    return [takeRows(selectColumns(this.rows, positions), this.order.subarray(from.next, to.next))];
  }

  close(): void {}
}
