// Stages and their tasks, as tables.
import type { VNode } from 'preact';
import { counted, formatCount, formatMillis } from '../../figures.js';
import type { StageProfile, TaskProfile } from '../../plan/profile.js';
import { type StageSummary, summarizeStage } from '../page-data.js';
import { bytesIfAny, type Columns, Table } from './parts.js';

export const WORK_COLUMNS: Columns<StageSummary | TaskProfile> = {
  '#Busy': ({ millis }) => formatMillis(millis),
  '#Rows in': ({ rowsIn }) => formatCount(rowsIn),
  '#Rows out': ({ rowsOut }) => formatCount(rowsOut),
  '#Input': ({ bytesRead }) => bytesIfAny(bytesRead),
  '#Shuffle read': ({ bytesReceived }) => bytesIfAny(bytesReceived),
  '#Shuffle write': ({ bytesSent }) => bytesIfAny(bytesSent),
  '#Spill': ({ spilledBytes }) => bytesIfAny(spilledBytes),
};

export const Skew = ({ stage: { skew } }: { stage: StageSummary }): VNode | null =>
  skew === undefined ? null : <span class="skewed">{skew.toFixed(1)}× skew</span>;

/** The whole bar is the life of the task, and its dark part the time that it worked. */
function Lifetime({ task, from, to }: { task: TaskProfile; from: number; to: number }): VNode | null {
  const { startedAt, endedAt = to, millis } = task;
  if (startedAt === undefined) return null;
  const percent = (length: number, whole: number): string =>
    `${Math.min(100, (100 * length) / Math.max(whole, 1e-3))}%`;
  return (
    <span
      class="timeline"
      title={`It ran for ${formatMillis(endedAt - startedAt)}, and was busy for ${formatMillis(millis)}.`}
    >
      <span style={{ left: percent(startedAt - from, to - from), width: percent(endedAt - startedAt, to - from) }}>
        <span style={{ width: percent(millis, endedAt - startedAt) }} />
      </span>
    </span>
  );
}

export function Tasks({ stages, endedAt = Date.now() }: { stages: readonly StageProfile[]; endedAt?: number }): VNode {
  const all = stages.flatMap(({ tasks }) => tasks);
  const from = all.reduce((first, { startedAt }) => Math.min(first, startedAt ?? first), endedAt);
  const to = all.reduce((last, task) => Math.max(last, task.endedAt ?? endedAt), from);
  const columns: Columns<TaskProfile> = {
    Task: ({ partition }) => partition,
    Thread: ({ thread }) => (thread === 0 ? 'calling' : `worker ${thread}`),
    Timeline: (task) => <Lifetime task={task} from={from} to={to} />,
    ...WORK_COLUMNS,
  };
  return (
    <>
      {stages.map((stage) => {
        const [summary, { id, tasks, tasksDone, partitions }] = [summarizeStage(stage), stage];
        return (
          <section key={id} class="tasks">
            <h3>
              Stage {id} <span class="aside">{summary.names.join(' → ')}</span> <Skew stage={summary} />
              <span class="aside end">
                {tasksDone} of {counted(partitions, 'task')} ended
                {tasks.length < partitions && `; the ${tasks.length} busiest are listed`}
              </span>
            </h3>
            <Table rows={tasks} columns={columns} />
          </section>
        );
      })}
    </>
  );
}
