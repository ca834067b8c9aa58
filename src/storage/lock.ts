// Keeps a folder to one process at a time, without outliving a process that is killed.
//
// Locks are numbered files, and the highest number holds. Making the next one is atomic, so of two that find the holder
// dead, one wins. A holder on this machine is asked after by its process id; one elsewhere must keep touching its file.

import {
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorAt } from '../errors.js';
import { ioError, withFile } from './io-error.js';

const HEARTBEAT_MILLIS = 1000;
const LEASE_MILLIS = 10_000;

export interface Holder {
  readonly host: string;
  readonly pid: number;
  /** On Linux: which boot and which container the id belongs to, and when that process started. */
  readonly space?: string;
  readonly started?: string;
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** `undefined` for a process that is gone, or that is dead and not yet reaped. */
export function startOf(pid: number): string | undefined {
  const fields = attempt(() =>
    readFileSync(`/proc/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' '),
  );
  return fields?.[0] === 'Z' ? undefined : fields?.[19];
}

export function thisProcess(): Holder {
  const space = attempt(
    () => `${readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim()} ${readlinkSync('/proc/self/ns/pid')}`,
  );
  return { host: hostname(), pid: process.pid, space, started: startOf(process.pid) };
}

/** `undefined` if that cannot be told from here, as for a process on another machine. */
export function runsHere(holder: Holder): boolean | undefined {
  const { host, space } = thisProcess();
  if (holder.host !== host || holder.space !== space) return undefined;
  if (space !== undefined) return startOf(holder.pid) === holder.started;
  return attempt(() => process.kill(holder.pid, 0)) ? undefined : false;
}

async function isAlive(file: string, holder: Holder): Promise<boolean> {
  const runs = runsHere(holder);
  if (runs !== undefined) return runs;
  // Clocks differ between machines, so the file is watched, not dated.
  const touchedAt = (): number | undefined => statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  const first = touchedAt();
  for (let waited = 0; waited < LEASE_MILLIS && first !== undefined && touchedAt() === first; waited += 100)
    await sleep(100);
  return ![first, undefined].includes(touchedAt());
}

export class Lock {
  private readonly heartbeat: NodeJS.Timeout;

  private constructor(
    private readonly folder: string,
    private readonly number: number,
  ) {
    const touch = (): void => attempt(() => utimesSync(this.file, new Date(), new Date()));
    this.heartbeat = setInterval(touch, HEARTBEAT_MILLIS).unref();
  }

  static async acquire(checkpoint: string): Promise<Lock> {
    const lock = await Lock.tryAcquire(join(checkpoint, 'lock'));
    if (lock instanceof Lock) return lock;
    const problem = `process ${lock.pid} on ${lock.host} is running a query on this checkpoint.`;
    throw errorAt('CHECKPOINT_IN_USE', { file: checkpoint }, `${problem} Stop it, or use another folder.`);
  }

  /** At a glance, for those who only look. */
  static isHeld(folder: string): boolean {
    const file = join(folder, String(Math.max(0, ...(attempt(() => numbersIn(folder)) ?? []))));
    const holder = holderIn(file);
    if (!holder) return false;
    return runsHere(holder) ?? Date.now() - (attempt(() => statSync(file).mtimeMs) ?? 0) < LEASE_MILLIS;
  }

  /** Gives the lock, or whoever has it. */
  static async tryAcquire(folder: string): Promise<Lock | Holder> {
    withFile(dirname(folder), () => mkdirSync(folder, { recursive: true }));
    for (;;) {
      const numbers = numbersIn(folder);
      const last = Math.max(0, ...numbers);
      const file = join(folder, String(last));
      const holder = holderIn(file);
      if (holder && (await isAlive(file, holder))) return holder;
      if (!claim(folder, last + 1) || Math.max(...numbersIn(folder)) > last + 1) continue;
      for (const number of numbers) rmSync(join(folder, String(number)), { force: true });
      return new Lock(folder, last + 1);
    }
  }

  /** Fails if another process took this one for dead, as after a long pause, or if the folder is gone. */
  check(): void {
    if (existsSync(this.file) && !existsSync(join(this.folder, String(this.number + 1)))) return;
    throw errorAt(
      'CHECKPOINT_IN_USE',
      { file: this.folder },
      'the lock has been taken over or removed, so this work has stopped.',
    );
  }

  /** The empty file stays, so that its number is never given out again. */
  release(): void {
    clearInterval(this.heartbeat);
    if (existsSync(this.file)) attempt(() => writeFileSync(this.file, ''));
  }

  private get file(): string {
    return join(this.folder, String(this.number));
  }
}

function holderIn(file: string): Holder | undefined {
  return attempt(() => JSON.parse(readFileSync(file, 'utf8')) as Holder);
}

function numbersIn(folder: string): number[] {
  return withFile(folder, () => readdirSync(folder))
    .filter((name) => /^\d+$/.test(name))
    .map(Number);
}

/** Linking a finished file means that nobody sees a lock with no holder in it. */
function claim(folder: string, number: number): boolean {
  const draft = join(folder, `.${crypto.randomUUID()}`);
  try {
    writeFileSync(draft, JSON.stringify(thisProcess()));
    linkSync(draft, join(folder, String(number)));
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw ioError(folder, error);
  } finally {
    rmSync(draft, { force: true });
  }
}
