// The states of any accumulator for every frame. Each level of a tree holds the merged states of blocks of the level
// below, the lowest being the rows. A frame is a few entries at each end and a range of whole blocks between them.
// Neighbouring frames share that range, so each level has less to do than the one below.
import type { Reducer } from '../accumulators/accumulator.js';
import { pieces, type Vector } from '../batch.js';
import { concat } from '../concat.js';
import { identityRows, take } from '../take.js';
import { type Frames, oncePerFrame } from './frames.js';

const BLOCK = 8;
const FRAMES_AT_ONCE = 4096;

export function mergeOverFrames(reducer: Reducer, values: Vector, { starts, ends }: Frames): Vector {
  const rowsInFrames = starts.reduce((total, start, frame) => total + ends[frame] - start, 0);
  // Where frames overlap little, as whole partitions do not at all, reading their rows costs less than building a tree.
  const tree = new MergeTree(reducer, values, 'update', rowsInFrames > BLOCK * values.length ? BLOCK : Infinity);
  const states = Array.from(pieces(starts.length, FRAMES_AT_ONCE), ([first, count]) =>
    tree.states(0, { starts: starts.subarray(first, first + count), ends: ends.subarray(first, first + count) }),
  );
  return concat(states[0].type, states);
}

export class MergeTree {
  private readonly levels: Vector[];

  constructor(
    private readonly reducer: Reducer,
    values: Vector,
    /** `merge` if the values are states already. */
    private readonly method: 'update' | 'merge',
    private readonly block: number = BLOCK,
  ) {
    this.levels = [values];
  }

  /** The states of ranges of a level's entries. */
  states(height: number, { starts, ends }: Frames): Vector {
    const [{ block }, all, accumulator] = [this, identityRows(starts.length), this.reducer()];
    accumulator.reserve(all.length);
    const feed = (from: Int32Array, to: Int32Array): void => {
      const { entries, groups } = spelledOut(from, to);
      accumulator[height === 0 ? this.method : 'merge'](take(this.level(height), entries), groups);
    };
    if (starts.every((start, range) => ends[range] - start <= block)) {
      feed(starts, ends);
      return accumulator.state(all);
    }
    const from = starts.map((start, range) => Math.min(Math.ceil(start / block) * block, ends[range]));
    const to = ends.map((end, range) => Math.max(end - (end % block), from[range]));
    const blocks = { starts: from.map((at) => at / block), ends: to.map((at) => at / block) };
    const between = oncePerFrame(blocks, (frames) => this.states(height + 1, frames));
    // In this order, which lists depend on.
    feed(starts, from);
    accumulator.merge(between, all);
    feed(to, ends);
    return accumulator.state(all);
  }

  private level(height: number): Vector {
    if (height < this.levels.length) return this.levels[height];
    const below = this.level(height - 1);
    const count = Math.ceil(below.length / this.block);
    const accumulator = this.reducer();
    accumulator.reserve(count);
    accumulator[height === 1 ? this.method : 'merge'](
      below,
      identityRows(below.length).map((entry) => entry / this.block),
    );
    return (this.levels[height] = accumulator.state(identityRows(count)));
  }
}

/** Every entry of every range, with the number of its range. */
function spelledOut(starts: Int32Array, ends: Int32Array): { entries: Int32Array; groups: Int32Array } {
  const length = starts.reduce((total, start, range) => total + ends[range] - start, 0);
  const [entries, groups] = [new Int32Array(length), new Int32Array(length)];
  for (let range = 0, at = 0; range < starts.length; range++) {
    for (let entry = starts[range]; entry < ends[range]; entry++) {
      entries[at] = entry;
      groups[at++] = range;
    }
  }
  return { entries, groups };
}
