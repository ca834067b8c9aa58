// The rows of an Observable or an iterable. They cannot be asked for again, so a position only counts them.

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Subscribable, Unsubscribable } from 'rxjs';
import { type Batch, selectColumns } from '../../src/compute/batch.js';
import { callbackFailed, SluiceError } from '../../src/errors.js';
import { parseOptions } from '../../src/options.js';
import type { ScanRequest } from '../../src/plan/connector.js';
import type { Advance, Feed, PushedInput, StreamSource } from '../../src/plan/stream-connector.js';
import { localReader, localTable } from '../memory/stream.js';

/** An iterable is read no further ahead than this. */
const READ_AHEAD_ROWS = 1 << 16;
/** An Observable cannot be slowed, so one that gets this far ahead is an error. */
const MAX_WAITING_ROWS = 2_000_000;

export const rowsSource: StreamSource<PushedInput, number, Batch> = {
  open({ format, options: { input, ...options }, fields }) {
    parseOptions(format, options, {});
    const rows: unknown = (input as PushedInput | undefined)?.rows;
    const usable =
      typeof rows === 'object' &&
      rows !== null &&
      ['subscribe', Symbol.asyncIterator, Symbol.iterator].some((key) => key in rows);
    if (!usable || !fields)
      throw new SluiceError('INVALID_ARGUMENT', 'readStream.from takes an Observable or an iterable, and a schema.');
    return localTable(format, 'rows', fields, input as PushedInput);
  },
  feed: (input) => new RowFeed(input),
  reader: localReader('rows'),
};

class RowFeed implements Feed<number, Batch> {
  private readonly waiting: unknown[] = [];
  /** The position of the first waiting row. */
  private first = 0;
  private frozenAt = Infinity;
  private ending: { error?: SluiceError } | undefined;
  private subscription: Unsubscribable | undefined;
  private onRow = (): void => undefined;
  private onRoom = (): void => undefined;

  constructor(private readonly input: PushedInput) {}

  start(stored: number = 0): number {
    this.first = stored;
    const { rows } = this.input;
    const fail = (cause: unknown): void => this.end(callbackFailed("The stream's input", cause));
    if ('subscribe' in rows)
      this.subscription = (rows as Subscribable<unknown>).subscribe({
        next: (row) => this.push(row),
        error: fail,
        complete: () => this.end(),
      });
    else this.pull(rows as AsyncIterable<unknown> | Iterable<unknown>).then(() => this.end(), fail);
    return stored;
  }

  poll(from: number, maxRows: number): Advance<number> {
    const available = Math.min(this.first + this.waiting.length, this.frozenAt);
    // The rows before a failure are still delivered.
    if (this.ending?.error && available === from) throw this.ending.error;
    const position = Math.min(available, from + maxRows);
    const end = this.frozenAt < Infinity ? 'frozen' : this.ending && !this.ending.error ? 'exhausted' : undefined;
    return {
      position,
      partitions: [{ name: 'rows', taken: position - from, lag: available - position }],
      end: position === available ? end : undefined,
    };
  }

  wait(from: number, millis: number): Promise<void> {
    return new Promise((resolve) => {
      this.onRow = resolve;
      if (this.ending ?? this.first + this.waiting.length > from) resolve();
      else setTimeout(resolve, millis).unref();
    });
  }

  async freeze(): Promise<void> {
    // What an iterable gives without waiting counts as available.
    await nextTurn();
    this.frozenAt = this.first + this.waiting.length;
  }

  split(from: number, to: number, { positions }: ScanRequest): Batch[] {
    const lost = Math.min(to, this.first) - from;
    if (lost > 0)
      process.emitWarning(
        `${lost} rows of an Observable or iterable were taken by an earlier run and not committed. They cannot be read again.`,
      );
    const rows = this.waiting.slice(Math.max(0, from - this.first), Math.max(0, to - this.first));
    return [selectColumns(this.input.toBatch(rows), positions)];
  }

  committed(position: number): void {
    this.first += this.waiting.splice(0, position - this.first).length;
    this.onRoom();
  }

  close(): void {
    this.end();
    this.subscription?.unsubscribe();
    this.onRoom();
  }

  private async pull(rows: AsyncIterable<unknown> | Iterable<unknown>): Promise<void> {
    for await (const row of rows) {
      this.push(row);
      while (this.waiting.length >= READ_AHEAD_ROWS && !this.ending)
        await new Promise<void>((resolve) => (this.onRoom = resolve));
      if (this.ending) return;
    }
  }

  private push(row: unknown): void {
    if (this.ending) return;
    if (this.waiting.length < MAX_WAITING_ROWS) this.waiting.push(row);
    else
      this.end(
        new SluiceError(
          'LIMIT_EXCEEDED',
          `The Observable is ${MAX_WAITING_ROWS} rows ahead of the query. Use an async iterable, which can be slowed.`,
        ),
      );
    this.onRow();
  }

  private end(error?: SluiceError): void {
    this.ending ??= { error };
    this.onRow();
  }
}
