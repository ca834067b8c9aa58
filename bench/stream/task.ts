// What each of the benchmark's processes is told.

export interface Task {
  readonly job: 'backlog' | 'latency' | 'windows' | 'slow-sink' | 'produce';
  readonly brokers: string;
  readonly topic: string;
  /** A folder, or for `latency` a topic. */
  readonly output: string;
  readonly checkpoint: string;
  /** For the producer: seconds of event time in a second. */
  readonly speed?: number;
}

export const PARTITIONS = 6;
export const EVENTS_PER_SECOND = 20_000;

export function ownTask(): Task {
  return JSON.parse(process.argv[2]) as Task;
}
