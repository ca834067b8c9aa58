// What the page asks the server for. Both are built together, so this is no public interface.
import type { JobView, SessionSummary, SessionView } from '../monitor/views.js';
import { isSkewed, type OperatorProfile, type StageProfile } from '../plan/profile.js';
import type { ScheduleView } from '../schedule/views.js';

export interface Overview {
  /** The id of the session that serves the page, if one does. */
  readonly live?: string;
  readonly history?: string;
  readonly sessions: readonly SessionSummary[];
  readonly schedules: readonly ScheduleView[];
  readonly problems: readonly string[];
}

export interface StageSummary extends Omit<StageProfile, 'operators' | 'tasks'> {
  /** Its operators' names, in the order in which rows pass them. */
  readonly names: readonly string[];
  readonly millis: number;
  readonly rowsIn: number;
  readonly rowsOut: number;
  readonly bytesRead: number;
  readonly bytesReceived: number;
  readonly bytesSent: number;
  readonly spilledBytes: number;
  /** Absent unless it is notable. */
  readonly skew?: number;
}

export interface JobSummary extends Omit<JobView, 'queries'> {
  readonly stages: readonly StageSummary[];
}

export interface SessionPage extends Omit<SessionView, 'jobs'> {
  readonly jobs: readonly JobSummary[];
}

const NAME = /^(?:Receive|HashAggregate \w+|\w*Join \w+|(?:Scan|Write|Exchange) \S+|\w+)/;

export function splitLabel({ label }: OperatorProfile): [name: string, detail: string] {
  const name = NAME.exec(label)?.[0] ?? '';
  return [name, label.slice(name.length).trim()];
}

export function summarizeStage({ id, partitions, place, tasksDone, operators }: StageProfile): StageSummary {
  const total = (key: 'millis' | 'rows' | 'bytes' | 'spilledBytes', ...roles: OperatorProfile['role'][]): number =>
    operators.reduce(
      (sum, operator) => sum + (roles.length === 0 || roles.includes(operator.role) ? operator[key] : 0),
      0,
    );
  const skews = operators.filter(isSkewed).map(({ skew }) => skew);
  return {
    id,
    partitions,
    place,
    tasksDone,
    names: [...new Set(operators.map((operator) => splitLabel(operator)[0]).reverse())],
    millis: total('millis'),
    rowsIn: total('rows', 'scan', 'receive'),
    rowsOut: operators[0].rows,
    bytesRead: total('bytes', 'scan'),
    bytesReceived: total('bytes', 'receive'),
    bytesSent: total('bytes', 'send'),
    spilledBytes: total('spilledBytes'),
    skew: skews.length > 0 ? Math.max(...skews) : undefined,
  };
}
