import type { LiveQuery } from '../plan/backend.js';
import type { StreamProgress } from '../plan/stream-request.js';
import { addTotals, type Ending, NOTHING, shownStages, shownText } from './outcome.js';
import type { StreamPoint, StreamView } from './views.js';

/** A quarter of an hour of a busy stream, and longer of one that has fewer epochs. */
const MAX_POINTS = 900;
const MAX_PARTITIONS = 100;
/** The watermark of a drained stream is later than this. */
const LAST_SHOWN_TIME = Date.UTC(10_000, 0);

export type StreamFacts = Pick<StreamView, 'id' | 'queryId' | 'name' | 'sink' | 'mode'>;

/** Follows one stream, in bounded memory however long it runs. */
export class StreamLog {
  totals = NOTHING;
  ending: Ending | undefined;
  private readonly startedAt = Date.now();
  private readonly points: StreamPoint[] = [];
  private last: StreamProgress | undefined;
  private epochs = 0;
  private busyMillis = 0;

  constructor(
    readonly facts: StreamFacts,
    private profile: Required<LiveQuery>['profile'],
  ) {}

  add(progress: StreamProgress, now: number = Date.now()): void {
    const { durationMillis, badRows, lag, stateRows, watermark } = progress;
    this.last = progress;
    this.totals = addTotals(this.totals, { ...progress, malformedRows: badRows });
    this.epochs++;
    this.busyMillis += durationMillis;
    const before = this.points.at(-1);
    const same = before && Math.floor(before.time / 1000) === Math.floor(now / 1000) ? this.points.pop() : undefined;
    const sum = (key: 'rowsRead' | 'rowsWritten' | 'lateRows' | 'badRows'): number =>
      (same?.[key] ?? 0) + progress[key];
    this.points.push({
      time: now,
      spanMillis: (same?.spanMillis ?? 0) + Math.max(now - (before?.time ?? this.startedAt), durationMillis),
      epochs: (same?.epochs ?? 0) + 1,
      busyMillis: (same?.busyMillis ?? 0) + durationMillis,
      longestMillis: Math.max(same?.longestMillis ?? 0, durationMillis),
      rowsRead: sum('rowsRead'),
      rowsWritten: sum('rowsWritten'),
      lateRows: sum('lateRows'),
      badRows: sum('badRows'),
      lag,
      stateRows,
      watermark: watermark && watermark.getTime() < LAST_SHOWN_TIME ? watermark.getTime() : null,
    });
    if (this.points.length > MAX_POINTS) this.points.shift();
  }

  end(ending: Ending): void {
    const stages = this.profile();
    [this.ending, this.profile] = [ending, () => stages];
  }

  view(): StreamView {
    const { facts, last } = this;
    return {
      ...facts,
      name: shownText(facts.name),
      sink: shownText(facts.sink),
      status: 'running',
      startedAt: this.startedAt,
      ...this.ending,
      ...this.totals,
      epochs: this.epochs,
      busyMillis: this.busyMillis,
      lastEpoch: last?.epoch,
      heldBackBy: last?.heldBackBy ? shownText(last.heldBackBy) : undefined,
      partitions: (last?.partitions ?? [])
        .toSorted((a, b) => b.lag - a.lag)
        .slice(0, MAX_PARTITIONS)
        .map(({ source, name, lag, idle }) => ({ name: shownText(name || source), lag, idle })),
      points: [...this.points],
      stages: shownStages(this.profile()),
    };
  }
}
