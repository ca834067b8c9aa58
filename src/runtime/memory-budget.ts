// Shares a session's memory among the operators of its running queries, on all threads.
//
// Every task that holds rows has an equal share, which it may always use. It may use more while all of them together
// hold little. Shares shrink when another query starts, and a task that then has too much spills when it next asks.
// Nothing is ever taken from a task, so no thread waits for another.

import { type Batch, pieces, vector } from '../compute/batch.js';
import { SluiceError } from '../errors.js';
import { addTo, currentMeter, type Meter, PEAK_BYTES, SPILLED_BYTES } from '../operators/meter.js';
import type { Allowance, Memory, Scratch, Spool } from '../operators/spill/memory.js';
import type { Node } from '../plan/physical/node.js';
import type { Settings } from '../settings.js';
import { type Block, SpillFile } from '../storage/spill-file.js';
import { type DataType, DOUBLE } from '../types/data-type.js';

/** Of the budget, what the shares add up to, and up to where tasks may borrow. The rest is for rows on their way, and garbage. */
const [SHARED_OUT, LENT] = [0.6, 0.4];

/** What one task may have in flight to an exchange, at the most. */
const MAX_WINDOW_BYTES = 4 << 20;

const PAGE_NUMBERS = 2048;

const HOLDERS: readonly Node['kind'][] = [
  'sort',
  'top',
  'thin',
  'analytic',
  'aggregate',
  'deduplicate',
  'join',
  'process',
];
const [HELD, SPILLED, TASKS] = [0, 1, 2];

/** In shared memory: the bytes that are held, those that have been spilled, and the tasks that have a share. */
export type Counters = BigInt64Array;

export function newCounters(): Counters {
  return new BigInt64Array(new SharedArrayBuffer(24));
}

/** One query's. It is plain data, which every thread gets. */
export interface Budget {
  readonly bytes: number;
  readonly windowBytes: number;
  readonly folder: string;
  readonly counters: Counters;
  /** What the session's running queries add up to. */
  readonly session: Counters;
}

/** Its tasks have their shares until `releaseBudget`. Work outside a plan is one task. */
export function newBudget(nodes: readonly Node[], settings: Settings, session: Counters): Budget {
  const holders = nodes.reduce((total, node) => total + holdersIn(node), 0);
  const senders = nodes.reduce((total, node) => total + (node.kind === 'exchange' ? node.input.partitions : 0), 0);
  const { memoryBytes: bytes, spillFolder: folder } = settings;
  const windowBytes = Math.min(MAX_WINDOW_BYTES, bytes / 8 / Math.max(senders, 1));
  const budget = { bytes, windowBytes, folder, counters: newCounters(), session };
  count(budget, TASKS, BigInt(nodes.length > 0 ? holders : 1));
  return budget;
}

function holdersIn(node: Node): number {
  if (node.kind === 'exchange' && node.routing.kind === 'range') return node.input.partitions;
  return HOLDERS.includes(node.kind) ? node.partitions : 0;
}

/** For when no thread works on the query any more. It also gives back what a worker that died was holding. */
export function releaseBudget(budget: Budget): void {
  for (const counter of [HELD, TASKS]) count(budget, counter, -Atomics.load(budget.counters, counter));
}

/** Gives the session's new total. */
function count({ counters, session }: Budget, counter: number, change: bigint): bigint {
  Atomics.add(counters, counter, change);
  return Atomics.add(session, counter, change) + change;
}

export function bytesSpilled({ counters }: Budget): number {
  return Number(Atomics.load(counters, SPILLED));
}

export function memoryOf(budget: Budget): Memory {
  return () => new TaskAllowance(budget);
}

class TaskAllowance implements Allowance {
  private held = 0n;
  private closed = false;
  private readonly files = new Set<SpillFile>();
  private readonly meter = currentMeter();

  constructor(private readonly budget: Budget) {}

  get share(): number {
    const { bytes, session } = this.budget;
    return (SHARED_OUT * bytes) / Math.max(Number(Atomics.load(session, TASKS)), 1);
  }

  hold(bytes: number): boolean {
    const change = BigInt(this.closed ? 0 : Math.ceil(bytes)) - this.held;
    const total = count(this.budget, HELD, change);
    this.held += change;
    const fits = bytes <= this.share || total <= LENT * this.budget.bytes;
    if (this.meter && fits) this.meter[PEAK_BYTES] = Math.max(this.meter[PEAK_BYTES], bytes);
    return fits;
  }

  newScratch(): Scratch {
    if (this.closed) throw new SluiceError('CANCELLED', 'The query was cancelled.');
    const file = new SpillFile(this.budget.folder);
    this.files.add(file);
    const close = (): void => {
      file.close();
      this.files.delete(file);
    };
    return { newSpool: () => new FileSpool(file, this.budget, this.meter), close };
  }

  close(): void {
    this.closed = true;
    this.hold(0);
    for (const file of this.files) file.close();
  }
}

/** A part of a hash split gets a small block for each batch, so the list of blocks is itself written in pages. */
class FileSpool implements Spool {
  rows = 0;
  private readonly pages: Block[] = [];
  /** For each block since the last page: its position, its rows and its sizes, of which all have as many. */
  private entries: number[] = [];
  private entryLength = 0;
  private types: readonly DataType[] = [];

  constructor(
    private readonly file: SpillFile,
    private readonly budget: Budget,
    private readonly meter: Meter | undefined,
  ) {}

  add(batch: Batch): void {
    const { file, entries } = this;
    const { position, rows, sizes } = file.append(batch);
    if (this.entryLength === 0)
      [this.entryLength, this.types] = [2 + sizes.length, batch.columns.map(({ type }) => type)];
    entries.push(position, rows);
    for (const size of sizes) entries.push(size);
    if (entries.length >= PAGE_NUMBERS) {
      const { length } = entries;
      this.pages.push(file.append({ length, columns: [vector(DOUBLE, length, Float64Array.from(entries))] }));
      this.entries = [];
    }
    this.rows += rows;
    Atomics.add(this.budget.counters, SPILLED, BigInt(file.size - position));
    addTo(this.meter, SPILLED_BYTES, file.size - position);
  }

  *[Symbol.iterator](): Generator<Batch> {
    for (const page of this.pages) yield* this.listed(this.file.read(page, [DOUBLE]).columns[0].values as Float64Array);
    yield* this.listed(Float64Array.from(this.entries));
  }

  private *listed(entries: Float64Array): Generator<Batch> {
    for (const [at, length] of pieces(entries.length, this.entryLength)) {
      const sizes = new Int32Array(entries.subarray(at + 2, at + length));
      yield this.file.read({ position: entries[at], rows: entries[at + 1], sizes }, this.types);
    }
  }
}
