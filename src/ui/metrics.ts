// Prometheus' view, made anew for each scrape. docs/monitoring.md lists the names, which must not change.
import { Counter, Gauge, Registry } from 'prom-client';
import type { SessionView, StreamView } from '../monitor/views.js';
import type { ScheduleView } from '../schedule/views.js';
import type { Catalog } from './catalog.js';
import { latestStreams } from './health.js';

/** A name that ends in `_total` is a counter. A value of `undefined` is left out. */
type Metrics<Subject> = Readonly<
  Record<string, readonly [help: string, value: (subject: Subject) => number | undefined]>
>;

const seconds = (millis: number | null | undefined): number | undefined =>
  typeof millis === 'number' ? millis / 1000 : undefined;

const OF_THE_PROCESS: Metrics<NodeJS.Process> = {
  process_cpu_seconds_total: [
    'Processor time of all threads.',
    (own) => (own.cpuUsage().user + own.cpuUsage().system) / 1e6,
  ],
  process_resident_memory_bytes: ['Resident memory.', ({ memoryUsage }) => memoryUsage.rss()],
  process_start_time_seconds: ['When the process started.', () => seconds(performance.timeOrigin)],
};

const OF_A_SESSION: Metrics<SessionView> = {
  sluice_jobs_running: ['Actions that are running.', ({ jobCounts }) => jobCounts.running ?? 0],
  sluice_jobs_succeeded_total: ['Actions that have succeeded.', ({ jobCounts }) => jobCounts.succeeded ?? 0],
  sluice_jobs_failed_total: ['Actions that have failed.', ({ jobCounts }) => jobCounts.failed ?? 0],
  sluice_rows_read_total: ['Rows read by actions and streams.', ({ rowsRead }) => rowsRead],
  sluice_rows_written_total: ['Rows written by actions and streams.', ({ rowsWritten }) => rowsWritten],
  sluice_malformed_rows_total: ['Malformed rows that were put up with.', ({ malformedRows }) => malformedRows],
  sluice_read_bytes_total: ['Stored bytes read by actions.', ({ bytesRead }) => bytesRead],
  sluice_spilled_bytes_total: ['Bytes written to temporary files.', ({ bytesSpilled }) => bytesSpilled],
};

const OF_A_STREAM: Metrics<StreamView> = {
  sluice_stream_running: ['1 while the stream runs.', ({ status }) => Number(status === 'running')],
  sluice_stream_epochs_total: ['Micro-batches committed.', ({ epochs }) => epochs],
  sluice_stream_busy_seconds_total: ['Time spent on micro-batches.', ({ busyMillis }) => seconds(busyMillis)],
  sluice_stream_rows_read_total: ['Rows read.', ({ rowsRead }) => rowsRead],
  sluice_stream_rows_written_total: ['Rows written.', ({ rowsWritten }) => rowsWritten],
  sluice_stream_late_rows_total: ['Rows that came after the watermark.', ({ lateRows }) => lateRows],
  sluice_stream_bad_rows_total: ['Malformed messages that were set aside.', ({ malformedRows }) => malformedRows],
  sluice_stream_lag: [
    'Rows, or files of a folder, that the last micro-batch left.',
    ({ points }) => points.at(-1)?.lag,
  ],
  sluice_stream_state_rows: ['Groups, keys and rows that are held.', ({ points }) => points.at(-1)?.stateRows],
  sluice_stream_watermark_timestamp_seconds: ['The watermark.', ({ points }) => seconds(points.at(-1)?.watermark)],
  sluice_stream_last_epoch_timestamp_seconds: [
    'When the last micro-batch ended.',
    ({ points }) => seconds(points.at(-1)?.time),
  ],
};

const OF_A_SCHEDULE: Metrics<ScheduleView> = {
  sluice_schedule_active: ['1 while a scheduler keeps the schedule.', ({ isActive }) => Number(isActive)],
  sluice_schedule_runs_succeeded_total: ['Runs that have succeeded.', ({ succeeded }) => succeeded],
  sluice_schedule_runs_failed_total: ['Runs that have failed after all their attempts.', ({ failed }) => failed],
  sluice_schedule_last_success_timestamp_seconds: [
    'When a run last succeeded.',
    ({ lastSuccessAt }) => seconds(lastSuccessAt),
  ],
  sluice_schedule_next_run_timestamp_seconds: ['When the next run is due.', ({ nextRunAt }) => seconds(nextRunAt)],
};

export function metricsOf(catalog: Catalog): Promise<string> {
  const registry = new Registry();
  function add<Subject>(
    metrics: Metrics<Subject>,
    subjects: readonly (readonly [Subject, Record<string, string>])[],
  ): void {
    if (subjects.length === 0) return;
    for (const [name, [help, valueOf]] of Object.entries(metrics)) {
      const options = { name, help, labelNames: Object.keys(subjects[0][1]), registers: [registry] };
      const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
      for (const [subject, labels] of subjects) {
        const value = valueOf(subject);
        if (value === undefined) continue;
        if (metric instanceof Gauge) metric.set(labels, value);
        else metric.inc(labels, value);
      }
    }
  }
  const session = catalog.live();
  add(OF_THE_PROCESS, [[process, {}]]);
  add(OF_A_SESSION, session ? [[session, {}]] : []);
  add(
    OF_A_STREAM,
    latestStreams(session?.streams ?? []).map((stream) => [stream, { stream: stream.name }]),
  );
  add(
    OF_A_SCHEDULE,
    catalog.schedules(1).map((schedule) => [schedule, { schedule: schedule.name }]),
  );
  return registry.metrics();
}
