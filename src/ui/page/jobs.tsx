import { Fragment, type VNode } from 'preact';
import { formatBytes, formatCount } from '../../figures.js';
import type { JobView } from '../../monitor/views.js';
import { type JobSummary, type SessionPage, type StageSummary, summarizeStage } from '../page-data.js';
import {
  Badge,
  Bar,
  bytesIfAny,
  type Columns,
  countIfAny,
  Figures,
  formatTime,
  Heading,
  lasted,
  linkTo,
  Problem,
  Table,
  Waiting,
} from './parts.js';
import { PlanGraph } from './plan-graph.js';
import { usePolled } from './polling.js';
import { Skew, Tasks, WORK_COLUMNS } from './stages.js';

const NO_JOBS = 'No action has run in this session since it has been watched.';

const shuffled = (stages: readonly StageSummary[]): number =>
  stages.reduce((total, { bytesSent }) => total + bytesSent, 0);

export function Jobs({ session }: { session: SessionPage }): VNode {
  const { jobs, jobCounts } = session;
  const count = Object.values(jobCounts).reduce((total, some) => total + some, 0);
  const columns: Columns<JobSummary> = {
    Job: ({ id }) => id,
    Action: ({ id, action, site, error }) => (
      <>
        <a href={linkTo('sessions', session.id, 'jobs', id)}>{action}</a> <span class="aside">{site}</span>
        <Problem error={error} />
      </>
    ),
    Status: ({ status }) => <Badge status={status} />,
    Started: ({ startedAt }) => <time>{formatTime(startedAt)}</time>,
    '#Duration': lasted,
    Tasks: ({ share, status, tasks }) => (
      <Bar share={share} status={status}>
        {tasks && `${tasks.done}/${tasks.total}`}
      </Bar>
    ),
    '#Rows read': ({ rowsRead }) => formatCount(rowsRead),
    '#Rows written': ({ rowsWritten }) => countIfAny(rowsWritten),
    '#Shuffle': ({ stages }) => bytesIfAny(shuffled(stages)),
    '#Spill': ({ bytesSpilled }) => bytesIfAny(bytesSpilled),
  };
  return (
    <>
      <Heading title={session.name} status={session.status}>
        {session.master}, started {formatTime(session.startedAt)}
      </Heading>
      <Problem error={session.error} />
      <Figures
        of={{
          Duration: lasted(session),
          Jobs: formatCount(count),
          'Failed jobs': countIfAny(jobCounts.failed),
          'Rows read': formatCount(session.rowsRead),
          Input: bytesIfAny(session.bytesRead),
          'Rows written': formatCount(session.rowsWritten),
          'Malformed rows': countIfAny(session.malformedRows),
          Spill: bytesIfAny(session.bytesSpilled),
        }}
      />
      <h2>Jobs {jobs.length < count && <span class="aside">{jobs.length} are kept</span>}</h2>
      <Table rows={jobs.toReversed()} columns={columns} empty={NO_JOBS} />
    </>
  );
}

export function Stages({ session }: { session: SessionPage }): VNode {
  const rows = session.jobs.toReversed().flatMap((job) => job.stages.map((stage) => ({ ...stage, job })));
  const columns: Columns<(typeof rows)[number]> = {
    Job: ({ job }) => job.id,
    Stage: ({ id }) => id,
    Operators: (stage) => (
      <>
        <a href={linkTo('sessions', session.id, 'jobs', stage.job.id)}>{stage.names.join(' → ')}</a>{' '}
        <Skew stage={stage} />
      </>
    ),
    Tasks: ({ tasksDone, partitions, job }) => (
      <Bar share={tasksDone / partitions} status={job.status}>
        {tasksDone}/{partitions}
      </Bar>
    ),
    ...WORK_COLUMNS,
  };
  return (
    <>
      <Heading title="Stages">The stages of a job all run at once.</Heading>
      <Table rows={rows} columns={columns} empty={NO_JOBS} />
    </>
  );
}

export function Job({ session, id }: { session: SessionPage; id: string }): VNode {
  const polled = usePolled<JobView>(`sessions/${session.id}/jobs/${id}`);
  const job = polled.data;
  if (!job) return <Waiting on={polled} />;
  const { queries } = job;
  const attempts = queries.filter(({ fillsCache }) => !fillsCache);
  return (
    <>
      <Heading title={`Job ${job.id}: ${job.action}`} status={job.status}>
        {job.site && `${job.site}, `}started {formatTime(job.startedAt)}
      </Heading>
      <Problem error={job.error} />
      <Figures
        of={{
          Duration: lasted(job),
          'Input read': job.status === 'running' && `${Math.floor(100 * job.share)}%`,
          'Rows read': formatCount(job.rowsRead),
          Input: formatBytes(job.bytesRead),
          Shuffle: bytesIfAny(shuffled(queries.flatMap(({ stages }) => stages.map(summarizeStage)))),
          Spill: formatBytes(job.bytesSpilled),
          'Rows written': countIfAny(job.rowsWritten),
          'Malformed rows': countIfAny(job.malformedRows),
        }}
      />
      {queries.length === 0 && (
        <p class="empty">
          {session.master.startsWith('sc:') ? "The plan and the tasks are in Spark's own UI." : 'No query has started.'}
        </p>
      )}
      {queries.map((query, index) => (
        <Fragment key={index}>
          <h2>
            {query.fillsCache ? 'Plan that fills a cache' : 'Plan'}
            {!query.fillsCache && attempts.length > 1 && `, attempt ${attempts.indexOf(query) + 1}`}
          </h2>
          <PlanGraph stages={query.stages} />
          <h2>Tasks</h2>
          <Tasks stages={query.stages} endedAt={job.endedAt} />
        </Fragment>
      ))}
    </>
  );
}
