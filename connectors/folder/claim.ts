// Decides whether a query may write to a folder, and gives it a place there for its log.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorAt } from '../../src/errors.js';
import type { SinkContext } from '../../src/plan/stream-connector.js';
import { withFile } from '../../src/storage/io-error.js';
import { syncFolder } from '../../src/storage/sealed-file.js';
import { logState } from './sink-log.js';

const LOGS = '_sluice';
/** The log of a query with no checkpoint is named after its process, since nothing else can say that it has ended. */
const RUN_LOG = /^run-(\d+)-/;

/** The logs that this process has open. */
const inUse = new Set<string>();

export interface Claim {
  readonly log: string;
  /** What runs with no checkpoint left behind when they died. It is now this query's to publish and remove. */
  readonly orphans: readonly string[];
  release(): void;
}

export function claimFolder(output: string, { queryId, role, durable }: SinkContext): Claim {
  const logs = join(output, LOGS);
  const newRunLog = (): string => join(logs, `run-${process.pid}-${randomUUID()}`);
  const log = durable ? join(logs, encodeURIComponent(`query-${queryId}-${role}`)) : newRunLog();
  const names = existsSync(logs)
    ? withFile(logs, () => readdirSync(logs)).filter((name) => /^(run|query)-/.test(name))
    : [];
  const dead = names.filter((name) => isOrphan(logs, name));
  // A query that has committed here can always go on.
  if (!existsSync(log) || logState(log) === 'empty') {
    for (const name of names) if (!dead.includes(name) && join(logs, name) !== log) refuseOther(output, name, durable);
  }
  const firstMade = withFile(output, () => mkdirSync(log, { recursive: true }));
  for (let made = log; firstMade !== undefined && made.length >= firstMade.length; made = dirname(made))
    syncFolder(dirname(made));
  // Of two queries that start together, only one can succeed in renaming.
  const orphans = dead.map((name) => {
    const orphan = newRunLog();
    withFile(logs, () => renameSync(join(logs, name), orphan));
    return orphan;
  });
  for (const path of [log, ...orphans]) inUse.add(path);
  return { log, orphans, release: () => [log, ...orphans].forEach((path) => inUse.delete(path)) };
}

/** It must be tidy: a crash here could otherwise leave held rows without the record that published them. */
export function removeLog(log: string): void {
  withFile(log, () => rmSync(log, { recursive: true }));
}

function isOrphan(logs: string, name: string): boolean {
  const match = RUN_LOG.exec(name);
  if (!match) return false;
  if (Number(match[1]) === process.pid) return !inUse.has(join(logs, name));
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(Number(match[1]), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

function refuseOther(output: string, name: string, durable: boolean): void {
  const other = join(output, LOGS, name);
  const state = logState(other);
  if (state !== 'holding' && !(durable && (state === 'published' || inUse.has(other)))) return;
  let problem = `this is the output of a query with another checkpoint. Use that checkpoint, write to another folder, or delete ${other} to add files here anyway.`;
  if (inUse.has(other) || RUN_LOG.test(name)) {
    problem = 'another query, or another output of this one, is writing here. Stop it, or write to another folder.';
  } else if (state === 'holding') {
    problem = `another query holds rows here that are not yet published. Run it again on its checkpoint, write to another folder, or delete ${other} to give up those rows.`;
  }
  throw errorAt('PATH_ALREADY_EXISTS', { file: output }, problem);
}
