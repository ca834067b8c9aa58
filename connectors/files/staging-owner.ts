// A staging folder's name says which process made it, so that others can tell when it has been abandoned.
import { createHash, randomUUID } from 'node:crypto';
import { renameSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { startOf, thisProcess } from '../../src/storage/lock.js';

/** The process id, its time of start, where those two have their meaning, and a random part. */
const NAME = /^\.sluice-(\d+)-(\d+)-([\da-f]{12})-[\da-f-]{36}$/;

/** Those that could not be renamed to say so. */
const disowned = new Set<string>();

let identity: { readonly started: string; readonly machine: string } | undefined;

function ownIdentity(): NonNullable<typeof identity> {
  if (identity) return identity;
  const { host, space = '', started = '0' } = thisProcess();
  return (identity = { started, machine: createHash('sha256').update(`${host} ${space}`).digest('hex').slice(0, 12) });
}

export function newStagingName(): string {
  const { started, machine } = ownIdentity();
  return `.sluice-${process.pid}-${started}-${machine}-${randomUUID()}`;
}

/** Leaves a folder of this process for any later read or write to deal with. Gives its new path. */
export function disown(root: string): string {
  // No process has the id 0.
  const left = join(dirname(root), `.sluice-0-0-${'0'.repeat(12)}-${randomUUID()}`);
  try {
    renameSync(root, left);
    return left;
  } catch {
    disowned.add(root);
    return root;
  }
}

export function isStagingName(name: string): boolean {
  return NAME.test(name);
}

/** An owner on another machine or in another container counts as gone once it has not touched the folder for a while. */
export function isAbandoned(root: string, leaseMillis: number): boolean {
  const [, pid, started, machine] = NAME.exec(basename(root)) ?? [];
  if (pid === '0' || disowned.has(root)) return true;
  if (machine !== ownIdentity().machine)
    return Date.now() - (statSync(root, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > leaseMillis;
  if (started !== '0') return startOf(Number(pid)) !== started;
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
