// Shares a query's memory among its operators, on all threads.
//
// Every task that holds rows has an equal share, which it may always use. It may use more while all of them together
// hold little. Nothing is ever taken back from a task, so no thread waits for another.

import type { Batch } from '../compute/batch.js';
import { SluiceError } from '../errors.js';
import type { Allowance, Memory, Scratch, Spool } from '../operators/spill/memory.js';
import type { Node } from '../plan/physical/node.js';
import type { Settings } from '../settings.js';
import { type Block, SpillFile } from '../storage/spill-file.js';
import type { DataType } from '../types/data-type.js';

/** Of the budget, what the shares add up to, and up to where tasks may borrow. The rest is for rows on their way, and garbage. */
const [SHARED_OUT, LENT] = [0.6, 0.4];

/** What one task may have in flight to an exchange, at the most. */
const MAX_WINDOW_BYTES = 4 << 20;

const HOLDERS: readonly Node['kind'][] = ['sort', 'analytic', 'aggregate', 'deduplicate', 'join', 'process'];
const [HELD, SPILLED] = [0, 1];

/** Plain data, which every thread gets. */
export interface Budget {
  readonly bytes: number;
  readonly share: number;
  readonly windowBytes: number;
  readonly folder: string;
  /** In shared memory: the bytes that are held, and those that have been spilled. */
  readonly counters: BigInt64Array;
}

export function newBudget(nodes: readonly Node[], { memoryBytes: bytes, spillFolder: folder }: Settings): Budget {
  const holders = nodes.reduce((total, node) => total + (HOLDERS.includes(node.kind) ? node.partitions : 0), 0);
  const senders = nodes.reduce((total, node) => total + (node.kind === 'exchange' ? node.input.partitions : 0), 0);
  return {
    bytes,
    share: (SHARED_OUT * bytes) / Math.max(holders, 1),
    windowBytes: Math.min(MAX_WINDOW_BYTES, bytes / 8 / Math.max(senders, 1)),
    folder,
    counters: new BigInt64Array(new SharedArrayBuffer(16)),
  };
}

export function bytesSpilled({ counters }: Budget): number {
  return Number(Atomics.load(counters, SPILLED));
}

export function memoryOf(budget: Budget): Memory {
  return () => new TaskAllowance(budget);
}

class TaskAllowance implements Allowance {
  readonly share: number;
  private held = 0n;
  private closed = false;
  private readonly files = new Set<SpillFile>();

  constructor(private readonly budget: Budget) {
    this.share = budget.share;
  }

  hold(bytes: number): boolean {
    const change = BigInt(this.closed ? 0 : Math.ceil(bytes)) - this.held;
    const total = Atomics.add(this.budget.counters, HELD, change) + change;
    this.held += change;
    return bytes <= this.share || total <= LENT * this.budget.bytes;
  }

  newScratch(): Scratch {
    if (this.closed) throw new SluiceError('CANCELLED', 'The query was cancelled.');
    const file = new SpillFile(this.budget.folder);
    this.files.add(file);
    const close = (): void => {
      file.close();
      this.files.delete(file);
    };
    return { newSpool: () => new FileSpool(file, this.budget), close };
  }

  close(): void {
    this.closed = true;
    this.hold(0);
    for (const file of this.files) file.close();
  }
}

class FileSpool implements Spool {
  rows = 0;
  private readonly blocks: Block[] = [];
  private types: readonly DataType[] | undefined;

  constructor(
    private readonly file: SpillFile,
    private readonly budget: Budget,
  ) {}

  add(batch: Batch): void {
    const block = this.file.append(batch);
    this.types ??= batch.columns.map(({ type }) => type);
    this.blocks.push(block);
    this.rows += batch.length;
    Atomics.add(this.budget.counters, SPILLED, BigInt(this.file.size - block.position));
  }

  *[Symbol.iterator](): Generator<Batch> {
    for (const block of this.blocks) yield this.file.read(block, this.types ?? []);
  }
}
