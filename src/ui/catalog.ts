// Finds what a server shows, in the running session and in a history folder.
import { messageOf } from '../errors.js';
import type { Shown } from '../monitor/outlets.js';
import { listRecordings, readRecording } from '../monitor/recordings.js';
import type { SessionSummary, SessionView } from '../monitor/views.js';
import { readSchedules, type ScheduleView } from '../schedule/views.js';
import { type Overview, type SessionPage, summarizeStage } from './page-data.js';

const [MAX_SESSIONS, MAX_RUNS] = [500, 100];

function summaryOf(session: SessionView): SessionSummary {
  const parts: readonly (keyof SessionView)[] = ['settings', 'jobs', 'streams'];
  return Object.fromEntries(
    Object.entries(session).filter(([key]) => !(parts as string[]).includes(key)),
  ) as SessionSummary;
}

function pageOf(session: SessionView): SessionPage {
  const jobs = session.jobs.map(({ queries, ...job }) => ({
    ...job,
    stages: queries.flatMap(({ stages }) => stages.map(summarizeStage)),
  }));
  return { ...session, jobs };
}

export class Catalog {
  /** Of the recordings that have ended, by id and time of modification, since the page asks every second. */
  private summaries = new Map<string, SessionSummary>();

  constructor(private readonly shown: Shown) {}

  live(): SessionView | undefined {
    return this.shown.live?.view();
  }

  schedules(maxRuns: number): ScheduleView[] {
    return this.shown.history === undefined ? [] : readSchedules(this.shown.history, maxRuns);
  }

  /** `overview`, `sessions/<id>`, or `sessions/<id>/jobs/<number>`. */
  find([kind, id, part, number]: readonly (string | undefined)[]): object | undefined {
    if (kind === 'overview') return this.overview();
    const session = kind === 'sessions' && id !== undefined ? this.session(id) : undefined;
    if (!session) return undefined;
    return part === 'jobs' ? session.jobs.find((job) => String(job.id) === number) : pageOf(session);
  }

  private session(id: string): SessionView | undefined {
    const { live, history } = this.shown;
    if (id === live?.id) return live.view();
    return history !== undefined && /^[a-z\d][\w.-]*$/i.test(id) ? readRecording(history, id) : undefined;
  }

  private overview(): Overview {
    const { live, history } = this.shown;
    const [sessions, problems, kept] = [
      live ? [live.summary()] : [],
      new Array<string>(),
      new Map<string, SessionSummary>(),
    ];
    for (const { id, modifiedAt } of history === undefined ? [] : listRecordings(history).slice(0, MAX_SESSIONS)) {
      try {
        const key = `${id} ${modifiedAt}`;
        const known = this.summaries.get(key);
        const session = known ? undefined : this.session(id);
        const summary = known ?? (session && summaryOf(session));
        if (!summary) problems.push(`The recording ${id} is damaged.`);
        else sessions.push(summary);
        if (summary && summary.status !== 'running' && summary.status !== 'interrupted') kept.set(key, summary);
      } catch (error) {
        problems.push(messageOf(error));
      }
    }
    this.summaries = kept;
    sessions.sort((a, b) => b.startedAt - a.startedAt);
    return { live: live?.id, history, sessions, schedules: this.schedules(MAX_RUNS), problems };
  }
}
