// What a history folder holds: schedules with their runs, and recorded sessions.
import type { VNode } from 'preact';
import { formatCount, formatMillis } from '../../figures.js';
import type { SessionSummary } from '../../monitor/views.js';
import type { RunView, ScheduleView } from '../../schedule/views.js';
import type { Overview } from '../page-data.js';
import {
  Badge,
  type Columns,
  countIfAny,
  Figures,
  formatTime,
  Heading,
  lasted,
  linkTo,
  Problem,
  Table,
} from './parts.js';

/** Of each schedule, while there are several on the page. */
const FIRST_RUNS = 8;

function describeNext({ isActive, nextRunAt, timeZone }: ScheduleView): string {
  if (!isActive || nextRunAt === undefined) return 'No scheduler is running';
  const wait = nextRunAt - Date.now();
  return `${formatTime(nextRunAt, timeZone)}, ${wait > 0 ? `in ${formatMillis(1000 * Math.ceil(wait / 1000))}` : 'due'}`;
}

function Attempts({ run, recorded }: { run: RunView; recorded: ReadonlySet<string> }): VNode {
  return (
    <>
      {run.attempts.map((attempt, index) => {
        const name = `Attempt ${index + 1}`;
        const isOpen = attempt.status === 'interrupted' && attempt.endedAt === undefined;
        return (
          <div key={index}>
            {recorded.has(attempt.session) ? <a href={linkTo('sessions', attempt.session)}>{name}</a> : name}{' '}
            <span class="aside">
              {attempt.status.replace('-', ' ')}
              {!isOpen && `, ${lasted(attempt)}`}
            </span>
            {attempt.message && <Problem error={{ message: attempt.message }} />}
          </div>
        );
      })}
      {run.retryAt !== undefined && (
        <span class="aside">The next is in {formatMillis(Math.max(0, run.retryAt - Date.now()))}.</span>
      )}
    </>
  );
}

function Schedule({
  schedule,
  recorded,
  isAlone,
}: {
  schedule: ScheduleView;
  recorded: ReadonlySet<string>;
  isAlone: boolean;
}): VNode {
  const { name, job, cron, timeZone, runs, lastSuccessAt } = schedule;
  const at = (time: number): VNode => <time>{formatTime(time, timeZone)}</time>;
  const columns: Columns<RunView> = {
    Run: ({ id }) => id,
    From: ({ intervalStart }) => at(intervalStart),
    To: ({ intervalEnd }) => at(intervalEnd),
    Reason: ({ reason }) => <span class="whole">{reason}</span>,
    Status: ({ status }) => <Badge status={status} />,
    Started: ({ attempts }) => attempts.length > 0 && at(attempts[0].startedAt),
    Attempts: (run) => <Attempts run={run} recorded={recorded} />,
    '#Rows read': ({ attempts }) => countIfAny(attempts.at(-1)?.rowsRead),
    '#Rows written': ({ attempts }) => countIfAny(attempts.at(-1)?.rowsWritten),
  };
  return (
    <section class="schedule">
      <Heading title={name} status={schedule.isActive ? 'active' : 'stopped'}>
        {job} at <code>{cron}</code> in {timeZone}
      </Heading>
      {schedule.problems.map((message) => (
        <Problem key={message} error={{ message }} />
      ))}
      <Figures
        of={{
          'Next run': describeNext(schedule),
          'Last success': lastSuccessAt === undefined ? 'None' : formatTime(lastSuccessAt, timeZone),
          Succeeded: formatCount(schedule.succeeded),
          Failed: formatCount(schedule.failed),
        }}
      />
      <p class="strip">
        {runs.toReversed().map(({ id, status }) => (
          <span key={id} class={status} title={`Run ${id}: ${status}`} />
        ))}
      </p>
      <Table rows={isAlone ? runs : runs.slice(0, FIRST_RUNS)} columns={columns} empty="It has not run yet." />
      {!isAlone && runs.length > FIRST_RUNS && (
        <p>
          <a href={linkTo('schedules', name)}>Earlier runs</a>
        </p>
      )}
    </section>
  );
}

export function Schedules({ overview: { schedules, sessions }, name }: { overview: Overview; name?: string }): VNode {
  const shown = schedules.filter((schedule) => name === undefined || schedule.name === name);
  const recorded = new Set(sessions.map(({ id }) => id));
  if (shown.length === 0) return <p class="empty">There are no schedules. Start one with sluice schedule.</p>;
  return (
    <>
      {shown.map((schedule) => (
        <Schedule key={schedule.name} schedule={schedule} recorded={recorded} isAlone={shown.length === 1} />
      ))}
    </>
  );
}

const SESSION_COLUMNS: Columns<SessionSummary> = {
  Name: ({ id, name, error }) => (
    <>
      <a href={linkTo('sessions', id)}>{name}</a> <span class="aside">{id}</span>
      <Problem error={error} />
    </>
  ),
  Status: ({ status }) => <Badge status={status} />,
  Started: ({ startedAt }) => <time>{formatTime(startedAt)}</time>,
  '#Duration': lasted,
  '#Jobs': ({ jobCounts }) => formatCount(Object.values(jobCounts).reduce((total, count) => total + count, 0)),
  '#Streams': ({ streamCount }) => countIfAny(streamCount),
  '#Rows read': ({ rowsRead }) => formatCount(rowsRead),
  '#Rows written': ({ rowsWritten }) => formatCount(rowsWritten),
};

export function Sessions({ overview: { history, sessions, problems } }: { overview: Overview }): VNode {
  return (
    <>
      <Heading title="Runs">{history}</Heading>
      {problems.map((message) => (
        <Problem key={message} error={{ message }} />
      ))}
      <Table
        rows={sessions}
        columns={SESSION_COLUMNS}
        empty="Nothing is recorded here yet. sluice run records each job."
      />
    </>
  );
}
