// Positions, and the arithmetic between two of them.
import type { TopicPartition } from '../client/wire.js';

export interface TopicPosition {
  readonly topic: string;
  readonly id: string;
  /** The next offset to read, by partition. */
  readonly offsets: readonly number[];
}

/** Sorted by topic, so that equal positions have equal JSON. */
export type Position = readonly TopicPosition[];

export interface PartitionOffset extends TopicPartition {
  readonly id: string;
  readonly offset: number;
}

/** The offsets from `from` and before `to`. */
export interface OffsetRange extends TopicPartition {
  readonly id: string;
  readonly from: number;
  readonly to: number;
}

export function partitionsOf(position: Position): PartitionOffset[] {
  return position.flatMap(({ topic, id, offsets }) =>
    offsets.map((offset, partition) => ({ topic, id, partition, offset })),
  );
}

/** The same partitions at other offsets, which are in the order of `partitionsOf`. */
export function withOffsets(position: Position, offsets: readonly number[]): Position {
  let next = 0;
  return position.map(({ topic, id, offsets: { length } }) => ({
    topic,
    id,
    offsets: offsets.slice(next, (next += length)),
  }));
}

/** A range for each partition of `to`. One that is new, or whose topic was created again, starts at zero. */
export function rangesBetween(from: Position, to: Position): OffsetRange[] {
  const starts = new Map(from.map(({ topic, id, offsets }) => [`${topic} ${id}`, offsets]));
  return partitionsOf(to).map(({ topic, id, partition, offset }) => {
    return { topic, id, partition, from: starts.get(`${topic} ${id}`)?.[partition] ?? 0, to: offset };
  });
}

/** Shares of about `maxRows` in all, in proportion to the lags. Rounding up lets every partition move. */
export function shareOut(lags: readonly number[], maxRows: number): number[] {
  const total = lags.reduce((sum, lag) => sum + lag, 0);
  return lags.map((lag) => (total <= maxRows ? lag : Math.min(lag, Math.ceil((lag * maxRows) / total))));
}
