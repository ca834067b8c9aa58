// Makes a query's watermark from the event time of each partition. Times are microseconds, and nothing here reads a clock.

import type { PartitionClock } from '../../operators/track-time.js';
import type { Advance, PartitionStatus } from '../../plan/stream-connector.js';
import type { EpochResult } from '../../storage/checkpoint.js';

/** One `withWatermark`, and the sources whose rows reach it. */
export interface TimeTracker {
  readonly column: string;
  readonly delay: number;
  readonly sources: readonly string[];
}

export interface SourceStatus {
  readonly source: string;
  readonly partitions: readonly PartitionStatus[];
  readonly end: Advance<unknown>['end'];
}

export interface WatermarkPolicy {
  readonly idleTimeout: number;
  readonly advanceWhenQuiet: number;
}

export interface NextWatermark {
  readonly time: number;
  /** The partition whose event time it waits for, if one is behind the others. */
  readonly heldBackBy: string | null;
}

export const originOf = (source: string, partition: string): string => `${source}: ${partition}`;
export const clockName = (column: string, origin: string): string => `${column} in ${origin}`;

export class WatermarkKeeper {
  /** Both are stored with each epoch. A partition that has never had input is in neither. */
  readonly clocks: Record<string, PartitionClock>;
  readonly activeAt: Record<string, number>;
  private readonly firstSeen = new Map<string, number>();

  constructor(
    private readonly trackers: readonly TimeTracker[],
    private readonly policy: WatermarkPolicy,
    last: EpochResult | undefined,
  ) {
    this.clocks = { ...last?.clocks };
    this.activeAt = { ...last?.plan.activeAt };
  }

  /** Takes what the tasks saw in an epoch. Several may have had rows of one partition. */
  update(reports: readonly Readonly<Record<string, PartitionClock>>[]): void {
    const entries = reports.flatMap((clocks) => Object.entries(clocks));
    const latestLast = entries.sort(([, a], [, b]) => (a.time ?? -Number.MAX_VALUE) - (b.time ?? -Number.MAX_VALUE));
    Object.assign(this.clocks, Object.fromEntries(latestLast));
  }

  observe(statuses: readonly SourceStatus[], now: number): void {
    for (const { source, partitions } of statuses) {
      for (const { name, taken, lag } of partitions) {
        const origin = originOf(source, name);
        if (!this.firstSeen.has(origin)) this.firstSeen.set(origin, now);
        if (taken + lag > 0) this.activeAt[origin] = now;
      }
    }
  }

  /** Time in which the sources could not be asked says nothing about whether they were idle. */
  excuse(micros: number): void {
    for (const origin of Object.keys(this.activeAt)) this.activeAt[origin] += micros;
    for (const [origin, time] of this.firstSeen) this.firstSeen.set(origin, time + micros);
  }

  /** The least time of the partitions that are not idle. It may be less than an earlier watermark. */
  next(statuses: readonly SourceStatus[], now: number): NextWatermark {
    const partitions = this.trackers.flatMap(({ column, delay, sources }) =>
      statuses
        .filter(({ source }) => sources.includes(source))
        .flatMap((status) =>
          status.partitions.map((partition) => {
            const origin = originOf(status.source, partition.name);
            const time =
              ((this.clocks[clockName(column, origin)] as PartitionClock | undefined)?.time ?? -Infinity) - delay;
            return {
              name: partition.name,
              time,
              quietFor: this.quietFor(origin, now),
              idle: this.isIdle(status, partition, now),
            };
          }),
        ),
    );
    const latest = Math.max(...partitions.map(({ time }) => time));
    const quietFor = Math.min(...partitions.map((partition) => partition.quietFor));
    if (quietFor >= this.policy.advanceWhenQuiet && Number.isFinite(latest)) {
      // In whole seconds, so that a quiet stream is not a flood of epochs.
      return { time: latest + Math.floor(quietFor / 1e6) * 1e6, heldBackBy: null };
    }
    const slowest = partitions
      .filter(({ idle }) => !idle)
      .sort((a, b) => Number(a.time > b.time) - Number(a.time < b.time))
      .at(0);
    return slowest && slowest.time < latest
      ? { time: slowest.time, heldBackBy: slowest.name }
      : { time: latest, heldBackBy: null };
  }

  isIdle({ source, end }: SourceStatus, { name, taken, lag }: PartitionStatus, now: number): boolean {
    if (taken + lag > 0) return false;
    const origin = originOf(source, name);
    // A run that takes only what is there cannot wait to see whether an empty partition stays so.
    return (
      end === 'exhausted' ||
      (end === 'frozen' && !(origin in this.activeAt)) ||
      this.quietFor(origin, now) >= this.policy.idleTimeout
    );
  }

  private quietFor(origin: string, now: number): number {
    return now - (origin in this.activeAt ? this.activeAt[origin] : (this.firstSeen.get(origin) ?? now));
  }
}
