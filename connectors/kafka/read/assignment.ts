import { partitionName } from '../client/wire.js';
import type { OffsetRange } from './position.js';

/** A move must shorten the longest task by this share of it, and by this many rows. */
const WORTHWHILE_SHARE = 0.1;
const WORTHWHILE_ROWS = 1000;

const rowsOf = (ranges: readonly OffsetRange[]): number => ranges.reduce((sum, { from, to }) => sum + to - from, 0);

/** Deals partitions to tasks. One stays where it was, with what was fetched ahead for it, unless a move pays. */
export class Assignment {
  private owners = new Map<string, number>();

  /** No range may run backwards. */
  deal(ranges: readonly OffsetRange[], count: number): OffsetRange[][] {
    const tasks = Array.from({ length: count }, (): OffsetRange[] => []);
    const unowned = ranges.filter((range) => !tasks.at(this.owners.get(partitionName(range)) ?? count)?.push(range));
    for (const range of unowned.sort((a, b) => rowsOf([b]) - rowsOf([a]))) byLoad(tasks)[0].push(range);
    while (relieveLongest(tasks));
    this.owners = new Map(tasks.flatMap((task, index) => task.map((range) => [partitionName(range), index])));
    return tasks;
  }
}

function byLoad(tasks: readonly OffsetRange[][]): OffsetRange[][] {
  return tasks.toSorted((a, b) => rowsOf(a) - rowsOf(b) || a.length - b.length);
}

function relieveLongest(tasks: readonly OffsetRange[][]): boolean {
  const sorted = byLoad(tasks);
  const [shortest, longest] = [sorted[0], sorted[sorted.length - 1]];
  const gap = rowsOf(longest) - rowsOf(shortest);
  const gains = longest.map(({ from, to }) => Math.min(to - from, gap - (to - from)));
  const best = gains.reduce((most, gain) => Math.max(most, gain), 0);
  if (best < Math.max(WORTHWHILE_ROWS, WORTHWHILE_SHARE * rowsOf(longest))) return false;
  shortest.push(...longest.splice(gains.indexOf(best), 1));
  return true;
}
