// Plays a bounded input in order of event time. The order depends only on the rows and the options, so a position is
// the number of rows played.

import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Batch, vector } from '../../src/compute/batch.js';
import { Random } from '../../src/compute/random.js';
import { timesOf } from '../../src/compute/time/times.js';
import { SluiceError } from '../../src/errors.js';
import { duration, type Option, parseOptions, wholeNumber } from '../../src/options.js';
import type { OpenContext, ScanRequest } from '../../src/plan/connector.js';
import type { Advance, Feed, ReplayInput, StreamSource } from '../../src/plan/stream-connector.js';
import type { Settings } from '../../src/settings.js';
import { DOUBLE } from '../../src/types/data-type.js';
import { localReader, localTable } from '../memory/stream.js';
import { Reel } from './reel.js';

const speed: Option<number> = {
  fallback: Infinity,
  expected: 'a positive number, or max',
  parse: (text) => (text.toLowerCase() === 'max' ? Infinity : Number(text) > 0 ? Number(text) : undefined),
};

const OPTIONS = { speed, disorder: duration(0), seed: wholeNumber(1, 0, 2 ** 30), maxPause: duration(1e6) };

type Handle = ReplayInput & Pick<OpenContext, 'sort'> & Record<keyof typeof OPTIONS, number>;

interface Position {
  readonly next: number;
  /** Of the times in the order of play. It tells a restart that the input or the disorder has changed. */
  readonly digest: string;
}

export const replaySource: StreamSource<Handle, Position, Batch> = {
  open({ format, options: { input, ...options } }, context) {
    if (typeof input !== 'object')
      throw new SluiceError('INVALID_ARGUMENT', 'A replay is opened with readStream.replay.');
    const played = input as ReplayInput;
    const identity = `replay by ${played.fields[played.time].name}`;
    return localTable(format, identity, played.fields, {
      ...played,
      sort: context.sort,
      ...parseOptions(format, options, OPTIONS),
    });
  },
  feed: (handle, { settings }) => wind(handle, settings),

  reader: localReader('replay'),
};

/** The rows, each with the event time at which it is played. Those with no time come first. */
async function* withPlayTimes(handle: Handle): AsyncGenerator<Batch> {
  const [{ disorder, seed }, random] = [handle, new Random()];
  let row = 0;
  for await (const { length, columns } of handle.read()) {
    const playedAt = timesOf(columns[handle.time]).map((time) => {
      random.restart(seed, row++);
      return Number.isNaN(time) ? -Number.MAX_VALUE : time + Math.floor(disorder * random.next());
    });
    yield { length, columns: [...columns, vector(DOUBLE, length, playedAt)] };
  }
}

/** Puts the rows in order, and turns their times into milliseconds of play. */
async function wind(handle: Handle, settings: Settings): Promise<ReplayFeed> {
  const types = [...handle.fields.map(({ type }) => type), DOUBLE];
  const [reel, digest] = [new Reel(types, settings), createHash('sha256')];
  let [last, due]: [number | undefined, number] = [undefined, 0];
  try {
    for await (const { length, columns } of handle.sort(withPlayTimes(handle), types, [types.length - 1])) {
      const playedAt = columns[columns.length - 1].values as Float64Array;
      digest.update(playedAt);
      const dueAt = playedAt.map((time) => {
        due += Math.min((time - (last ?? time)) / handle.speed, handle.maxPause) / 1000;
        last = time;
        return due;
      });
      reel.add({ length, columns: columns.with(-1, vector(DOUBLE, length, dueAt)) });
    }
  } catch (error) {
    reel.close();
    throw error;
  }
  return new ReplayFeed(reel, digest.digest('hex').slice(0, 16));
}

class ReplayFeed implements Feed<Position, Batch> {
  /** When play started, or would have, had it not been stopped. */
  private startedAt: number | undefined;
  private frozenAt: number | undefined;

  constructor(
    private readonly reel: Reel,
    private readonly digest: string,
  ) {}

  start(stored: Position = { next: 0, digest: this.digest }): Position {
    if (stored.digest === this.digest) return stored;
    throw new SluiceError(
      'INCOMPATIBLE_CHECKPOINT',
      "The replay's rows, disorder or seed are not those that the checkpoint was made with. Use a new checkpoint folder.",
    );
  }

  poll(from: Position, maxRows: number): Advance<Position> {
    const now = this.frozenAt ?? performance.now();
    this.startedAt ??= now - this.reel.dueAt(from.next);
    const due = Math.max(from.next, this.reel.dueBy(now - this.startedAt + 1e-6));
    const next = Math.min(due, from.next + maxRows);
    const end =
      next === this.reel.length ? 'exhausted' : next === due && this.frozenAt !== undefined ? 'frozen' : undefined;
    return {
      position: { next, digest: this.digest },
      partitions: [{ name: 'replay', taken: next - from.next, lag: due - next }],
      end,
    };
  }

  wait({ next }: Position, millis: number): Promise<void> {
    return sleep(Math.max(0, Math.min(millis, (this.startedAt ?? 0) + this.reel.dueAt(next) - performance.now())));
  }

  freeze(): void {
    this.frozenAt = performance.now();
  }

  split(from: Position, to: Position, { positions }: ScanRequest): Batch[] {
    return [this.reel.read(from.next, to.next, positions)];
  }

  close(): void {
    this.reel.close();
  }
}
