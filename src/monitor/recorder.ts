import { messageOf } from '../errors.js';
import { printNote } from '../stderr.js';
import { type Ending, succeeded } from './outcome.js';
import { pruneRecordings, writeRecording } from './recordings.js';
import type { SessionLog } from './session-log.js';

/** A session is saved less often as it gets older, so that a stream does not wear out a disk. */
const [FIRST_PAUSE_MILLIS, LONGEST_PAUSE_MILLIS, PAUSE_PER_AGE] = [2000, 30_000, 1 / 30];

const open = new Set<Recorder>();

/** A script need not stop its session. One listener serves all, since Node warns of more than ten. */
function onExit(code: number): void {
  for (const recorder of open) recorder.atExit(code);
}

/** Keeps a session's recording up to date until the session or the process ends. */
export class Recorder {
  private readonly started = performance.now();
  private timer: NodeJS.Timeout | undefined;
  private hasWarned = false;

  constructor(
    private readonly history: string,
    private readonly log: SessionLog,
    private readonly verdict: () => Ending | undefined,
  ) {
    if (open.size === 0) process.on('exit', onExit);
    open.add(this);
    this.keepSaving();
  }

  close(): void {
    clearTimeout(this.timer);
    open.delete(this);
    if (open.size === 0) process.off('exit', onExit);
    this.save();
    this.attempt(() => pruneRecordings(this.history, this.log.settings.maxRecordings));
  }

  atExit(code: number): void {
    const error = { message: `The process ended with code ${code}.` };
    this.log.end(this.verdict() ?? (code === 0 ? succeeded() : { status: 'failed', endedAt: Date.now(), error }));
    this.close();
  }

  private keepSaving(): void {
    this.save();
    const pause = Math.max(FIRST_PAUSE_MILLIS, PAUSE_PER_AGE * (performance.now() - this.started));
    this.timer = setTimeout(() => this.keepSaving(), Math.min(pause, LONGEST_PAUSE_MILLIS)).unref();
  }

  private save(): void {
    this.attempt(() => writeRecording(this.history, this.log.view()));
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!this.hasWarned) printNote(`Warning: this session is not recorded. ${messageOf(error)}`);
      this.hasWarned = true;
    }
  }
}
