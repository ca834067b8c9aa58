// A checkpoint folder. docs/checkpoints.md describes the format.

import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorAt } from '../errors.js';
import { withFile } from './io-error.js';
import { readSealed, type Sealed, syncFolder, writeSealed } from './sealed-file.js';
import type { StateChange, StateTable } from './state-log.js';

/** By source. What a position holds is up to the source. */
export type Positions = Readonly<Record<string, unknown>>;

/** What a restart must keep. */
export interface Signature {
  readonly sink: string;
  readonly mode: string;
  readonly timeZone: string;
  readonly tables: readonly StateTable[];
}

export interface QueryRecord extends Signature {
  readonly id: string;
  /** Where the first epoch starts. */
  readonly start: Positions;
}

/** All that decides an epoch's result, so that running it again gives the same. Times are microseconds. */
export interface EpochPlan {
  readonly epoch: number;
  readonly clock: number;
  /** Where it ends. */
  readonly positions: Positions;
  /** The watermark that follows its rows: `null` while there is none, and `end` for the end of time. */
  readonly watermark: number | null | 'end';
  /** When each partition last had input. */
  readonly activeAt: Readonly<Record<string, number>>;
}

export interface EpochResult {
  readonly plan: EpochPlan;
  /** The epoch of the snapshot that its changes build on, which may be its own. */
  readonly snapshot: number;
  /** The sinks that it has something to commit to, by role. */
  readonly sinks: readonly string[];
  /** Each partition's event time. */
  readonly clocks: Readonly<Record<string, { readonly time: number | null; readonly strays: readonly number[] }>>;
}

export interface StoredEpoch extends EpochResult {
  readonly changes: readonly StateChange[];
}

type StateContent = EpochResult & { readonly changes: readonly Omit<StateChange, 'rows'>[] };

const LOGS = ['offsets', 'state', 'commits'] as const;
type Log = (typeof LOGS)[number];

export function watermarkOf(plan: EpochPlan | undefined): number {
  return plan?.watermark === 'end' ? Infinity : (plan?.watermark ?? -Infinity);
}

/** A read gives `undefined` for a record that is missing or damaged. */
export class Checkpoint {
  constructor(readonly folder: string) {}

  /** `undefined` only if no query has begun here. */
  query(): QueryRecord | undefined {
    const file = join(this.folder, 'query');
    const record = readSealed<QueryRecord>(file, 'query')?.content;
    if (record ?? this.epochs().length === 0) return record;
    throw errorAt(
      'CORRUPT_CHECKPOINT',
      { file },
      'this file is missing or damaged. Restore it, or use a new checkpoint folder.',
    );
  }

  create(record: QueryRecord): void {
    for (const log of LOGS) withFile(this.folder, () => mkdirSync(join(this.folder, log), { recursive: true }));
    const [draft, file] = [join(this.folder, 'query.new'), join(this.folder, 'query')];
    writeSealed(draft, 'query', record);
    withFile(file, () => renameSync(draft, file));
    [this.folder, dirname(this.folder)].forEach(syncFolder);
  }

  /** Every epoch that any log has a file for, newest first. */
  epochs(logs: readonly Log[] = LOGS): number[] {
    const folders = logs.map((log) => join(this.folder, log)).filter((folder) => existsSync(folder));
    const names = folders.flatMap((folder) => withFile(folder, () => readdirSync(folder)));
    return [...new Set(names.filter((name) => /^\d+$/.test(name)).map(Number))].sort((a, b) => b - a);
  }

  /** All three logs hold the plan, so it is lost only if all three files are. */
  plan(epoch: number): EpochPlan | undefined {
    return this.read<EpochPlan>('offsets', epoch)?.content ?? this.commit(epoch) ?? this.state(epoch)?.plan;
  }

  commit(epoch: number): EpochPlan | undefined {
    return this.read<EpochPlan>('commits', epoch)?.content;
  }

  state(epoch: number): StoredEpoch | undefined {
    const sealed = this.read<StateContent>('state', epoch);
    return (
      sealed && {
        ...sealed.content,
        changes: sealed.content.changes.map((change, index) => ({ ...change, rows: sealed.batches[index] })),
      }
    );
  }

  /** The stored epochs from a snapshot up to this one. */
  chain(epoch: number): StoredEpoch[] | undefined {
    const chain: StoredEpoch[] = [];
    for (let next = epoch; next >= (chain.at(0)?.snapshot ?? epoch); next--) {
      const stored = this.state(next);
      if (!stored) return undefined;
      chain.push(stored);
    }
    return chain.reverse();
  }

  writePlan(log: 'offsets' | 'commits', plan: EpochPlan): void {
    writeSealed(this.path(log, plan.epoch), log, plan);
  }

  /** Gives the size of the file. */
  writeState({ changes, ...result }: StoredEpoch): number {
    const content: StateContent = { ...result, changes: changes.map(({ table, removes }) => ({ table, removes })) };
    return writeSealed(
      this.path('state', result.plan.epoch),
      'state',
      content,
      changes.map(({ rows }) => rows),
    );
  }

  remove(isUnwanted: (epoch: number) => boolean, logs: readonly Log[] = LOGS): void {
    for (const log of logs) {
      const unwanted = this.epochs([log]).filter(isUnwanted);
      for (const epoch of unwanted) withFile(this.folder, () => rmSync(this.path(log, epoch)));
      if (unwanted.length > 0) syncFolder(join(this.folder, log));
    }
  }

  private read<Content>(log: Log, epoch: number): Sealed<Content> | undefined {
    return readSealed(this.path(log, epoch), log);
  }

  private path(log: Log, epoch: number): string {
    return join(this.folder, log, String(epoch));
  }
}

/** The query of a checkpoint, and its state as of the last committed epoch. It may be read while the query runs. */
export function inspectCheckpoint(folder: string): { query: QueryRecord; last?: StoredEpoch; changes: StateChange[] } {
  const checkpoint = new Checkpoint(folder);
  const query = checkpoint.query();
  if (!query) throw errorAt('PATH_NOT_FOUND', { file: folder }, 'there is no checkpoint here. Check the path.');
  const committed = checkpoint.epochs(['commits']);
  for (const epoch of committed) {
    const chain = checkpoint.commit(epoch) && checkpoint.chain(epoch);
    if (chain) return { query, last: chain.at(-1), changes: chain.flatMap(({ changes }) => changes) };
  }
  if (committed.length <= 1) return { query, changes: [] };
  throw errorAt(
    'CORRUPT_CHECKPOINT',
    { file: folder },
    'no committed epoch has all its state files. Restore the folder.',
  );
}
