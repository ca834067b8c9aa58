import { messageOf } from '../errors.js';
import { printNote } from '../stderr.js';
import { type Ending, succeeded } from './outcome.js';
import { pruneRecordings, writeRecording } from './recordings.js';
import type { SessionLog } from './session-log.js';

const SAVE_MILLIS = 2000;

const open = new Set<Recorder>();

/** A script need not stop its session. One listener serves all, since Node warns of more than ten. */
function onExit(code: number): void {
  for (const recorder of open) recorder.atExit(code);
}

/** Keeps a session's recording up to date until the session or the process ends. */
export class Recorder {
  private readonly timer = setInterval(() => this.save(), SAVE_MILLIS).unref();
  private hasWarned = false;

  constructor(
    private readonly history: string,
    private readonly log: SessionLog,
    private readonly verdict: () => Ending | undefined,
  ) {
    if (open.size === 0) process.on('exit', onExit);
    open.add(this);
    this.save();
  }

  close(): void {
    clearInterval(this.timer);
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
