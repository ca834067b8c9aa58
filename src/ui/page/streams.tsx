import type { VNode } from 'preact';
import { formatCount, formatMillis, formatRoughly } from '../../figures.js';
import type { StreamPoint, StreamView } from '../../monitor/views.js';
import type { SessionPage } from '../page-data.js';
import { Chart, type Line } from './chart.js';
import {
  Badge,
  bytesIfAny,
  type Columns,
  Figures,
  formatTime,
  Heading,
  lasted,
  linkTo,
  Problem,
  Table,
} from './parts.js';
import { PlanGraph } from './plan-graph.js';
import { Tasks } from './stages.js';

const DAY = 86_400_000;
const QUIET_MILLIS = 5000;

const inUtc = (time: number): string => `${formatTime(time, 'UTC')} UTC`;
const tickOf = (time: number, span: number): string =>
  formatTime(time, 'UTC').slice(...(span > 300 * DAY ? [0, 7] : span > 3 * DAY ? [5, 10] : [11, 19]));
const perSecond = (rows: number, millis: number): number => (1000 * rows) / Math.max(millis, 1);

/** A stream with no input has no epochs. If it is overdue for one, its charts go on to the present with nothing read. */
function upToNow({ points, status }: StreamView, now: number): readonly StreamPoint[] {
  const last = points.at(-1);
  if (!last || status !== 'running' || now - last.time < Math.max(QUIET_MILLIS, 2 * last.spanMillis)) return points;
  const quiet = {
    ...last,
    epochs: 0,
    busyMillis: 0,
    longestMillis: 0,
    rowsRead: 0,
    rowsWritten: 0,
    lateRows: 0,
    badRows: 0,
  };
  return [...points, { ...quiet, time: last.time + last.spanMillis }, { ...quiet, time: now }];
}

function Charts({ points }: { points: readonly StreamPoint[] }): VNode {
  const times = points.map(({ time }) => time);
  const lines = (values: Record<string, (point: StreamPoint) => number | null>): Line[] =>
    Object.entries(values).map(([label, value]) => ({ label, values: points.map(value) }));
  const ifRun = (value: (point: StreamPoint) => number) => (point: StreamPoint) =>
    point.epochs > 0 ? value(point) : null;
  const counts = { times, format: formatRoughly };
  return (
    <div class="charts">
      <Chart
        title="Input rate, rows a second"
        {...counts}
        lines={lines({
          Input: (at) => perSecond(at.rowsRead, at.spanMillis),
          Output: (at) => perSecond(at.rowsWritten, at.spanMillis),
        })}
      />
      <Chart
        title="Processing rate, rows a busy second"
        {...counts}
        lines={lines({ Processed: ifRun((at) => perSecond(at.rowsRead, at.busyMillis)) })}
      />
      <Chart
        title="Batch time"
        times={times}
        format={formatMillis}
        lines={lines({ Mean: ifRun((at) => at.busyMillis / at.epochs), Longest: ifRun((at) => at.longestMillis) })}
      />
      <Chart title="Lag, rows or files" {...counts} lines={lines({ Waiting: (at) => at.lag })} />
      <Chart
        title="Watermark, UTC"
        times={times}
        format={(time) => formatTime(time, 'UTC')}
        formatTick={tickOf}
        lines={lines({ At: (at) => at.watermark })}
      />
      <Chart title="State size, rows" {...counts} lines={lines({ Held: (at) => at.stateRows })} />
      <Chart title="Late rows" {...counts} lines={lines({ Late: (at) => at.lateRows })} />
      <Chart title="Bad rows" {...counts} lines={lines({ Malformed: (at) => at.badRows })} />
    </div>
  );
}

const PARTITION_COLUMNS: Columns<StreamView['partitions'][number]> = {
  Partition: ({ name }) => name,
  State: ({ idle }) => (idle ? 'idle' : 'active'),
  '#Lag': ({ lag }) => formatCount(lag),
};

function Stream({ stream, now }: { stream: StreamView; now: number }): VNode {
  const { points, stages, partitions, heldBackBy } = stream;
  const watermark = points.at(-1)?.watermark;
  return (
    <>
      <Heading title={stream.name} status={stream.status}>
        to {stream.sink} in {stream.mode} mode, started {formatTime(stream.startedAt)}
      </Heading>
      <Problem error={stream.error} />
      <Figures
        of={{
          Duration: lasted(stream),
          Batches: formatCount(stream.epochs),
          'Rows read': formatCount(stream.rowsRead),
          'Rows written': formatCount(stream.rowsWritten),
          'Late rows': formatCount(stream.lateRows),
          'Bad rows': formatCount(stream.malformedRows),
          Spill: bytesIfAny(stream.bytesSpilled),
          Watermark: typeof watermark === 'number' && inUtc(watermark),
          'Held back by': heldBackBy,
        }}
      />
      {points.length > 0 ? (
        <Charts key={stream.id} points={upToNow(stream, now)} />
      ) : (
        <p class="empty">No batch has run yet.</p>
      )}
      {stages.length > 0 && (
        <>
          <h2>
            Plan <span class="aside">with its totals since the start</span>
          </h2>
          <PlanGraph stages={stages} />
          <h2>Tasks</h2>
          <Tasks stages={stages} endedAt={stream.endedAt} />
        </>
      )}
      {partitions.length > 0 && <h2>Input</h2>}
      {partitions.length > 0 && <Table rows={partitions} columns={PARTITION_COLUMNS} />}
    </>
  );
}

export function Streams({ session, id }: { session: SessionPage; id?: string }): VNode {
  const { streams } = session;
  const chosen = streams.find((stream) => (id === undefined ? streams.length === 1 : String(stream.id) === id));
  if (chosen) return <Stream stream={chosen} now={session.updatedAt} />;
  const columns: Columns<StreamView> = {
    Stream: (stream) => (
      <>
        <a href={linkTo('sessions', session.id, 'streams', stream.id)}>{stream.name}</a>
        <Problem error={stream.error} />
      </>
    ),
    Output: ({ sink }) => sink,
    Status: ({ status }) => <Badge status={status} />,
    Started: ({ startedAt }) => <time>{formatTime(startedAt)}</time>,
    '#Duration': lasted,
    '#Batches': ({ epochs }) => formatCount(epochs),
    '#Rows read': ({ rowsRead }) => formatCount(rowsRead),
    '#Rows written': ({ rowsWritten }) => formatCount(rowsWritten),
    '#Lag': ({ points }) => formatCount(points.at(-1)?.lag ?? 0),
  };
  return (
    <>
      <Heading title="Streams" />
      <Table rows={streams.toReversed()} columns={columns} empty="No stream has run in this session." />
    </>
  );
}
