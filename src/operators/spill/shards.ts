// A keyed step's state, beneath the memory budget. It begins as one shard. A shard that outgrows memory is split by the
// hash of its keys, and each part is then a step of its own, as if the query had been restored with more partitions.
// The shards that do not fit lie on disk with the input that waits for them, and take turns in memory once an epoch.
import type { Batch } from '../../compute/batch.js';
import { nullRows } from '../../compute/join-rows.js';
import type { Contents, Holding } from '../state.js';
import type { Mark } from '../stream.js';
import { byHash, MAX_LEVEL, regrouped } from './hash-spools.js';
import type { Allowance, Scratch, Spool } from './memory.js';

/** A stateful operator over some of the keys. Its methods give the rows to emit. */
export interface KeyedStep {
  readonly tables: readonly Holding[];
  add(rows: Batch, input: number): Iterable<Batch>;
  /** With no mark, it only makes sure that its tables have all that it knows. */
  advance(mark?: Mark): Iterable<Batch>;
}

export type KeysOf = (rows: Batch) => Batch;

interface Recipe {
  start(): KeyedStep;
  readonly inputKeys: readonly KeysOf[];
  readonly tableKeys: readonly KeysOf[];
  readonly batchRows: number;
}

const FAN_OUT = 16;
/** Emitting it lets long work be paused or cancelled. */
const PAUSE = nullRows([], 0);

/** It has a step in memory, or rows on disk, or parts. */
class Shard {
  step: KeyedStep | undefined;
  bytes = 0;
  /** On disk: its rows by table, and those that wait for it by input. */
  tables = new Map<number, Spool>();
  inputs = new Map<number, Spool>();
  wakeAt = Infinity;
  parts: Map<number, Shard> | undefined;

  constructor(readonly level: number) {}

  get leaves(): Shard[] {
    return this.parts ? [...this.parts.values()].flatMap(({ leaves }) => leaves) : [this];
  }
}

export class Shards {
  private readonly root = new Shard(0);
  private heldBytes = 0;
  /** Every shard on disk is written anew in each epoch, so one file at a time holds them all. */
  private scratch: Scratch | undefined;
  private hasKeys = true;
  /** The shard whose turn it is, which stays in memory. */
  private visited: Shard | undefined;

  constructor(
    private readonly recipe: Recipe,
    private readonly allowance: Allowance,
  ) {}

  /** One table, over all shards. It is right after `advance`. */
  contents(table: number): Contents {
    const { root } = this;
    const batchesOf = this.batchesOf.bind(this);
    return {
      *all() {
        for (const { step, tables } of root.leaves) yield* step?.tables[table].all() ?? batchesOf(tables.get(table));
      },
      get size() {
        return sum(root.leaves.map(({ step, tables }) => step?.tables[table].size ?? tables.get(table)?.rows ?? 0));
      },
      get wakeAt() {
        return root.leaves.reduce((least, { wakeAt }) => Math.min(least, wakeAt), Infinity);
      },
    };
  }

  *restore(rows: Batch, table: number): Generator<Batch> {
    yield* this.put(this.started(), rows, 'tables', table);
    yield PAUSE;
  }

  add(rows: Batch, input: number): Generator<Batch> {
    return this.put(this.started(), rows, 'inputs', input);
  }

  *advance(marks: readonly Mark[]): Generator<Batch> {
    const { scratch } = this;
    this.scratch = undefined;
    yield* this.visit(this.started(), marks);
    scratch?.close();
  }

  private started(): Shard {
    if (!this.root.parts) this.root.step ??= this.recipe.start();
    return this.root;
  }

  private *put(shard: Shard, rows: Batch, kind: 'tables' | 'inputs', index: number): Generator<Batch> {
    if (rows.length === 0) return;
    const { step, parts } = shard;
    const keysOf = this.recipe[kind === 'tables' ? 'tableKeys' : 'inputKeys'][index];
    if (parts) {
      for (const [part, share] of byHash(rows, keysOf(rows), FAN_OUT, shard.level)) {
        if (!parts.has(part)) parts.set(part, new Shard(shard.level + 1));
        yield* this.put(parts.get(part) as Shard, share, kind, index);
      }
    } else if (step) {
      if (kind === 'tables') step.tables[index].restore(rows);
      else yield* step.add(rows, index);
      if (this.fits(shard)) return;
      this.hasKeys &&= keysOf(rows).columns.length > 0;
      if (this.isWorthSplitting(shard, step)) yield* this.unload(shard, step, new Map());
      else if (shard !== this.visited && shard !== this.root) yield* this.unload(shard, step);
    } else {
      if (!shard[kind].has(index)) shard[kind].set(index, (this.scratch ??= this.allowance.newScratch()).newSpool());
      shard[kind].get(index)?.add(rows);
    }
  }

  private *visit(shard: Shard, marks: readonly Mark[]): Generator<Batch> {
    if (!shard.parts && !shard.step) yield* this.load(shard);
    for (const [index, part] of shard.parts ?? []) {
      yield* this.visit(part, marks);
      if (!part.step && part.tables.size === 0 && !part.parts?.size) shard.parts?.delete(index);
    }
    const { step } = shard;
    if (!step) return;
    for (const mark of marks) yield* step.advance(mark);
    shard.wakeAt = Math.min(...step.tables.map(({ wakeAt = Infinity }) => wakeAt));
    // It stays only if that leaves room for the next one's turn.
    const stays = this.fits(shard, shard === this.root ? 0 : shard.bytes) && sizeOf(step) > 0;
    if (!stays && shard !== this.root) yield* this.unload(shard, step);
  }

  private *load(shard: Shard): Generator<Batch> {
    const stored = { tables: shard.tables, inputs: shard.inputs };
    shard.tables = new Map();
    shard.inputs = new Map();
    shard.step = this.recipe.start();
    this.visited = shard;
    for (const kind of ['tables', 'inputs'] as const) {
      for (const [index, spool] of [...stored[kind]].sort(([a], [b]) => a - b)) {
        for (const rows of this.batchesOf(spool)) {
          yield* this.put(shard, rows, kind, index);
          yield PAUSE;
        }
      }
    }
    this.visited = undefined;
  }

  /** Writes a shard to disk: whole, or split into `parts`. */
  private *unload(shard: Shard, step: KeyedStep, parts?: Map<number, Shard>): Generator<Batch> {
    yield* step.advance();
    [shard.step, shard.parts] = [undefined, parts];
    for (const [index, table] of step.tables.entries())
      for (const rows of table.all()) yield* this.put(shard, rows, 'tables', index);
    this.fits(shard);
  }

  /** Weighs a shard again. */
  private fits(shard: Shard, spareBytes: number = 0): boolean {
    const bytes = sum(shard.step?.tables.map((table) => table.bytes) ?? []);
    this.heldBytes += bytes - shard.bytes;
    shard.bytes = bytes;
    return this.allowance.hold(this.heldBytes + spareBytes);
  }

  private isWorthSplitting({ bytes, level }: Shard, step: KeyedStep): boolean {
    return this.hasKeys && bytes > this.allowance.share / 2 && level <= MAX_LEVEL && sizeOf(step) > 1;
  }

  private batchesOf(spool: Spool | undefined): Iterable<Batch> {
    return regrouped(spool ?? [], this.recipe.batchRows, this.allowance);
  }
}

const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);
const sizeOf = ({ tables }: KeyedStep): number => sum(tables.map(({ size }) => size));
