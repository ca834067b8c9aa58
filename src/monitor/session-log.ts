import { basename } from 'node:path';
import type { StageProfile } from '../plan/profile.js';
import { shownEntries } from '../secrets.js';
import { effectiveSettings, type Settings } from '../settings.js';
import { JobLog } from './job-log.js';
import { addTotals, type Ending, NOTHING, shownText } from './outcome.js';
import { type StreamFacts, StreamLog } from './stream-log.js';
import type { JobView, SessionSummary, SessionView, Status } from './views.js';

/** Of those that have ended. A failure outlasts the successes after it. */
const [MAX_JOBS, MAX_FAILED_JOBS, MAX_STREAMS] = [200, 50, 20];

/** Sorts by time, and is safe as the name of a file. */
function newSessionId(): string {
  const time = new Date().toISOString().replaceAll(/\D/g, '');
  return `${time.slice(0, 8)}-${time.slice(8, 14)}-${Math.random().toString(36).slice(2, 8)}`;
}

/** The jobs and streams of a session. */
export class SessionLog {
  readonly id: string;
  ending: Ending | undefined;
  private readonly startedAt = Date.now();
  private jobs: JobLog[] = [];
  private streams: StreamLog[] = [];
  private readonly ended: Partial<Record<Status, number>> = {};
  /** Of the jobs that have ended, and of the streams that are no longer kept. */
  private settled = NOTHING;
  private jobCount = 0;
  private streamCount = 0;

  constructor(public settings: Settings) {
    this.id = settings.appId ?? newSessionId();
  }

  startJob(action: string, site: string | undefined): JobLog {
    const job = new JobLog(++this.jobCount, action, site, (view) => this.onJobEnd(view));
    this.jobs.push(job);
    return job;
  }

  startStream(facts: Omit<StreamFacts, 'id'>, profile: () => StageProfile[]): StreamLog {
    const dropped = this.streams.filter(({ ending }) => ending).slice(0, -MAX_STREAMS);
    for (const { totals } of dropped) this.settled = addTotals(this.settled, totals);
    const stream = new StreamLog({ ...facts, id: ++this.streamCount }, profile);
    this.streams = [...this.streams.filter((kept) => !dropped.includes(kept)), stream];
    return stream;
  }

  /** Ends what is still running too. */
  end(ending: Ending): void {
    const cancelled: Ending = { status: 'cancelled', endedAt: ending.endedAt };
    for (const job of this.jobs) job.end(cancelled);
    for (const stream of this.streams) if (!stream.ending) stream.end(cancelled);
    this.ending = ending;
  }

  summary(): SessionSummary {
    const running = this.jobs.filter(({ isRunning }) => isRunning);
    const { appName, cluster, given } = this.settings;
    return {
      id: this.id,
      name: shownText(appName ?? basename(process.argv.at(1) ?? 'node')),
      master: cluster ? `sc://${cluster.address}` : effectiveSettings(given)['spark.master'],
      status: 'running',
      startedAt: this.startedAt,
      updatedAt: Date.now(),
      ...this.ending,
      ...[...running, ...this.streams].reduce((sum, { totals }) => addTotals(sum, totals), this.settled),
      jobCounts: { ...this.ended, running: running.length },
      streamCount: this.streamCount,
    };
  }

  view(): SessionView {
    return {
      ...this.summary(),
      settings: shownEntries(effectiveSettings(this.settings.given)),
      jobs: this.jobs.map((job) => job.view()),
      streams: this.streams.map((stream) => stream.view()),
    };
  }

  private onJobEnd(view: JobView): void {
    this.settled = addTotals(this.settled, view);
    this.ended[view.status] = (this.ended[view.status] ?? 0) + 1;
    const ended = this.jobs.filter(({ isRunning }) => !isRunning);
    if (ended.length <= MAX_JOBS) return;
    const spared = ended.filter((job) => job.view().status === 'failed').slice(-MAX_FAILED_JOBS);
    const oldest = ended.find((job) => !spared.includes(job));
    this.jobs = this.jobs.filter((job) => job !== oldest);
  }
}
