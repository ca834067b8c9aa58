// Reads a query's meters, which may be running.
import {
  BYTES,
  ENDED_AT,
  type Meter,
  MILLIS,
  PEAK_BYTES,
  ROWS,
  SPILLED_BYTES,
  STARTED_AT,
} from '../operators/meter.js';
import { describePlace, Printer } from '../plan/physical/explain.js';
import type { Step } from '../plan/physical/steps.js';
import type { OperatorProfile, StageProfile, TaskProfile } from '../plan/profile.js';
import { sessionZone } from '../settings.js';
import { Meters } from './meters.js';
import { hostOf, type QuerySpec } from './protocol.js';

/** A profile stays small however many partitions there are. */
const [MAX_TASKS, MAX_BARS] = [200, 64];

type Role = OperatorProfile['role'];

function roleOf({ node }: Step): Role {
  if (!node) return 'send';
  if (node.kind === 'exchange') return 'receive';
  return node.kind === 'scan' || node.kind === 'write' ? node.kind : 'compute';
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const toMicroseconds = (millis: number): number => Math.round(millis * 1000) / 1000;
const tasksOf = ({ firstTask, partitions }: Step): number[] =>
  Array.from({ length: partitions }, (_, partition) => firstTask + partition);

export function profileOf(spec: QuerySpec): StageProfile[] {
  if (!spec.readings) return [];
  const meters = new Meters(spec.stages, spec.readings);
  const printer = new Printer(spec.stages, sessionZone(spec.settings));
  return spec.stages.map((stage) => {
    const steps = meters.steps.filter((step) => step.stage === stage);
    const tasks = tasksOf(steps[0]).map((task) => taskProfile(meters, steps, task, hostOf(spec, stage, task)));
    return {
      id: stage.id + 1,
      partitions: tasks.length,
      place: describePlace(stage, spec.threads),
      operators: steps.map((step) => operatorProfile(meters, step, printer.step(step))),
      tasksDone: tasks.filter(({ endedAt }) => endedAt !== undefined).length,
      tasks: tasks
        .sort((a, b) => b.millis - a.millis)
        .slice(0, MAX_TASKS)
        .sort((a, b) => a.partition - b.partition),
    };
  });
}

/** Senders and writers pass on no rows, so theirs are those that they were given. */
function rowsIn(meters: Meters, step: Step, task: number): number {
  return meters.inTask(['send', 'write'].includes(roleOf(step)) ? step.inputs[0] : step.id, task)[ROWS];
}

function operatorProfile(meters: Meters, step: Step, label: string): OperatorProfile {
  const own = tasksOf(step).map((task) => meters.inTask(step.id, task));
  const total = (reading: number): number => sum(own.map((meter) => meter[reading]));
  const byPartition = tasksOf(step).map((task) => rowsIn(meters, step, task));
  const [rows, width] = [sum(byPartition), Math.ceil(byPartition.length / MAX_BARS)];
  const bars = Array.from({ length: Math.ceil(byPartition.length / width) }, (_, bar) =>
    Math.max(...byPartition.slice(bar * width, (bar + 1) * width)),
  );
  return {
    id: step.id,
    role: roleOf(step),
    label,
    inputs: step.inputs,
    rows,
    millis: toMicroseconds(total(MILLIS)),
    bytes: Math.round(total(BYTES)),
    spilledBytes: total(SPILLED_BYTES),
    peakBytes: Math.round(total(PEAK_BYTES)),
    skew: rows === 0 ? 1 : (Math.max(...bars) * step.partitions) / rows,
    rowsByPartition: bars,
  };
}

function taskProfile(meters: Meters, steps: readonly Step[], task: number, thread: number): TaskProfile {
  const own = steps.filter(({ firstTask, partitions }) => task >= firstTask && task < firstTask + partitions);
  const meterOf = ({ id }: Step): Meter => meters.inTask(id, task);
  const total = (reading: number, ...roles: Role[]): number =>
    sum(own.filter((step) => roles.length === 0 || roles.includes(roleOf(step))).map((step) => meterOf(step)[reading]));
  const top = meterOf(steps[0]);
  return {
    partition: task,
    thread,
    startedAt: top[STARTED_AT] || undefined,
    endedAt: top[ENDED_AT] || undefined,
    millis: toMicroseconds(total(MILLIS)),
    rowsIn: total(ROWS, 'scan', 'receive'),
    rowsOut: rowsIn(meters, steps[0], task),
    bytesRead: Math.round(total(BYTES, 'scan')),
    bytesReceived: total(BYTES, 'receive'),
    bytesSent: total(BYTES, 'send'),
    spilledBytes: total(SPILLED_BYTES),
  };
}
