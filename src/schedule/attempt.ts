// An attempt is a process of its own, so that a timeout can end anything, and no leak or crash reaches the scheduler.
// It starts work only when it is sent its order, which is after its process id is on disk, and it stops when the
// scheduler is gone. So the next scheduler can always find it, and wait for it.
import { type ChildProcess, fork } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatMillis } from '../figures.js';
import { type Holder, runsHere, startOf, thisProcess } from '../storage/lock.js';
import { withoutSecrets } from '../secrets.js';
import type { Attempt, Task } from './records.js';

/** After its own time to stop, for a process that is too busy to notice a signal. */
const KILL_MILLIS = 1000;
const MAX_TIMER_MILLIS = 2 ** 31 - 1;
const WRONG_USAGE = 2;
const HAS_GROUPS = process.platform !== 'win32';

export interface Order extends Pick<Task, 'job' | 'params' | 'conf' | 'graceMillis'> {
  readonly interval: { readonly intervalStart: string; readonly intervalEnd: string };
  readonly summary: string;
}

export interface Outcome extends Pick<Attempt, 'status' | 'message' | 'rowsRead' | 'rowsWritten'> {
  /** Set if trying again cannot help. */
  readonly isFinal?: boolean;
}

/** The script and the arguments of a process that takes an order. */
export type Launcher = readonly [script: string, ...args: string[]];

interface Summary extends Pick<Attempt, 'rowsRead' | 'rowsWritten'> {
  readonly session?: string;
  readonly status?: string;
  readonly exitCode?: number;
  readonly error?: { readonly message: string };
}

function readSummary(file: string, session: string): Summary {
  try {
    const summary = JSON.parse(readFileSync(file, 'utf8')) as Summary;
    return summary.session === session ? summary : {};
  } catch {
    // It was killed before or while it wrote one.
    return {};
  }
}

/** With whatever the job has started. */
function killGroup(pid: number): void {
  try {
    process.kill(HAS_GROUPS ? -pid : pid, 'SIGKILL');
  } catch {
    // It has just ended.
  }
}

export class AttemptProcess {
  private readonly child: ChildProcess;
  private readonly ended: Promise<string>;

  constructor(
    [script, ...args]: Launcher,
    private readonly task: Task,
  ) {
    this.child = fork(script, args, { cwd: task.folder, detached: HAS_GROUPS, stdio: ['ignore', 1, 2, 'ipc'] });
    this.ended = new Promise((resolve) => {
      this.child.on('exit', (code, signal) =>
        resolve(signal ? `was killed by ${signal}` : `ended with code ${code ?? 0}`),
      );
      this.child.on('error', ({ message }) => resolve(`could not be started in ${task.folder}: ${message}`));
    });
  }

  get holder(): Holder | undefined {
    const { pid } = this.child;
    return pid === undefined ? undefined : { ...thisProcess(), pid, started: startOf(pid) };
  }

  /** For one that gets no order. */
  dismiss(): void {
    this.child.kill('SIGKILL');
  }

  async run(order: Order, session: string, signal: AbortSignal): Promise<Outcome> {
    const { pid } = this.child;
    const { timeoutMillis, graceMillis } = this.task;
    const timers: NodeJS.Timeout[] = [];
    const cut: { by?: Outcome } = {};
    const stop = (status: Outcome['status'], message: string): void => {
      cut.by ??= { status, message };
      this.child.kill('SIGTERM');
      if (pid !== undefined) timers.push(setTimeout(killGroup, graceMillis + KILL_MILLIS, pid));
    };
    const interrupt = (): void => stop('interrupted', 'The scheduler was stopped.');
    signal.addEventListener('abort', interrupt);
    if (timeoutMillis !== undefined) {
      const message = `It was still running after its timeout of ${formatMillis(timeoutMillis)}.`;
      timers.push(setTimeout(stop, Math.min(timeoutMillis, MAX_TIMER_MILLIS), 'timed-out', message));
    }
    // If the order cannot be sent, the process has ended, and that is reported.
    if (pid !== undefined) this.child.send(order, () => undefined);
    const how = await this.ended;
    signal.removeEventListener('abort', interrupt);
    timers.forEach(clearTimeout);
    if (cut.by && pid !== undefined) killGroup(pid);

    const { status, exitCode, error, rowsRead, rowsWritten } = readSummary(order.summary, session);
    if (status === 'succeeded') return { status, rowsRead, rowsWritten };
    const message = withoutSecrets(error?.message ?? `Its process ${how}.`);
    return { ...(cut.by ?? { status: 'failed', message, isFinal: exitCode === WRONG_USAGE }), rowsRead, rowsWritten };
  }
}

/** Sees out the attempt of a scheduler that was killed. It may have succeeded all the same. */
export async function outcomeOfOrphan(
  { process: holder, session }: Attempt,
  task: Task,
  summary: string,
): Promise<Outcome> {
  const deadline = Date.now() + task.graceMillis + KILL_MILLIS;
  const isOver = (): boolean => readSummary(summary, session).status !== undefined;
  // One that cannot be asked after has had its time by the deadline.
  while (holder && (runsHere(holder) ?? (Date.now() < deadline && !isOver()))) {
    if (Date.now() > deadline && runsHere(holder)) killGroup(holder.pid);
    await sleep(20);
  }
  const { status, rowsRead, rowsWritten } = readSummary(summary, session);
  if (status === 'succeeded') return { status, rowsRead, rowsWritten };
  return { status: 'interrupted', message: 'The scheduler ended without warning.' };
}
