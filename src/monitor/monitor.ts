// Decides from a session's settings whether its work is watched, and by what: servers, a recording, a progress bar.
import type { Progress, Watch, WriteResult } from '../plan/backend.js';
import { noteSecrets } from '../secrets.js';
import type { Settings } from '../settings.js';
import { callSite } from './call-site.js';
import { type Ending, failedWith, succeeded } from './outcome.js';
import { Outlets, type Servers } from './outlets.js';
import { Recorder } from './recorder.js';
import { SessionLog } from './session-log.js';
import { showProgress } from './show-progress.js';

export class Monitor {
  /** Watches though nothing shows it, for the sake of the totals. */
  alwaysWatches = false;
  /** How the session's work ended, if anybody knows more than that it stopped. */
  verdict: Ending | undefined;
  readonly log: SessionLog;
  readonly outlets: Outlets;
  private readonly showProgress = showProgress();
  private recorder: Recorder | undefined;

  constructor(settings: Settings, servers: Servers) {
    this.log = new SessionLog(settings);
    this.outlets = new Outlets(servers, { live: this.log });
    this.configure(settings);
  }

  get isWatching(): boolean {
    return this.alwaysWatches || this.outlets.isOpen || this.recorder !== undefined;
  }

  configure(settings: Settings): void {
    noteSecrets({ ...settings.given, token: settings.cluster?.token });
    this.log.settings = settings;
    if (this.log.ending) return;
    if (settings.history !== undefined) this.recorder ??= new Recorder(settings.history, this.log, () => this.verdict);
    this.outlets.open(settings, settings.servesUi === true);
  }

  watchWrite(target: string, write: (watch?: Watch) => Promise<WriteResult>): Promise<WriteResult> {
    return this.watchAction(`write ${target}`, write, ({ rowsWritten }) => rowsWritten);
  }

  async watchAction<Result>(
    name: string,
    action: (watch?: Watch) => Promise<Result>,
    rowsWritten?: (result: Result) => number,
  ): Promise<Result> {
    if (!this.isWatching) return action();
    const job = this.log.startJob(name, callSite().site);
    try {
      const result = await action(job.watch);
      job.end(succeeded(), rowsWritten?.(result));
      return result;
    } catch (error) {
      job.end(failedWith(error));
      throw error;
    }
  }

  onStream(): void {
    const { settings, ending } = this.log;
    if (!ending) this.outlets.open(settings, settings.servesUi !== false);
  }

  onProgress(progress: Progress): void {
    if (this.log.settings.showsProgress) this.showProgress(progress);
  }

  close(): Promise<void> {
    if (!this.log.ending) {
      this.log.end(this.verdict ?? succeeded());
      this.recorder?.close();
    }
    return this.outlets.close();
  }
}
