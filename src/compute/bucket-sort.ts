// A stable sort of many rows. Sorting them all at once would miss the cache for each value read, and hold them twice.
// So each batch is put in order of key range, in place of itself, and then a range at a time is gathered and sorted.
import type { DataType } from '../types/data-type.js';
import { type Batch, byteSize, rowsPerBatch } from './batch.js';
import { concatRanges, concatRows } from './concat.js';
import { cutRanges } from './key-ranges.js';
import { sampleKeys } from './key-samples.js';
import type { Sorter } from './sort.js';
import { takeRows } from './take.js';

export const BUCKET_ROWS = 1 << 16;
const [MIN_BUCKETS, MAX_BUCKETS] = [4, 1024];

/** Small batches are joined up to a size, so that a bucket is copied in pieces of about this many rows at least. */
const [PIECE_ROWS, MAX_JOINED_BYTES] = [48, 4 << 20];

/** Rows, and where each bucket starts if they are in order of bucket already. Buckets past the last are empty. */
export interface Dealt {
  readonly batch: Batch;
  readonly starts?: Int32Array;
}

/** Into how many ranges to cut so many rows. */
export function bucketsFor(rows: number, bucketRows: number = BUCKET_ROWS): number {
  return Math.min(Math.ceil(rows / bucketRows), MAX_BUCKETS);
}

/**
 * The first `limit` rows in order. Either none of the batches has buckets, or all have the same ones. It empties
 * `held`, so that each batch can be freed once it is copied.
 */
export function* bucketSort(
  sorter: Sorter,
  held: Dealt[],
  batchRows: number,
  limit: number,
  bucketRows: number = BUCKET_ROWS,
): Generator<Batch> {
  const rows = held.reduce((total, { batch }) => total + batch.length, 0);
  const bytes = held.reduce((total, { batch }) => total + byteSize(batch), 0);
  const [size, count] = [rowsPerBatch(batchRows, bytes / Math.max(rows, 1)), bucketsFor(rows, bucketRows)];
  if (count < MIN_BUCKETS || sorter.keys.length === 0) {
    yield* sorter.sort(takeBatches(held), size, limit);
    return;
  }

  const dealt = held[0].starts ? (held.splice(0) as Required<Dealt>[]) : deal(sorter, takeBatches(held), count);
  for (let first = 0, end = 0, done = 0, left = limit; done < rows && left > 0; first = end) {
    // Small buckets are sorted together.
    for (const enough = Math.min(done + bucketRows / 2, rows); done < enough;) {
      const bucket = ++end;
      done = dealt.reduce((total, own) => total + startOf(own, bucket), 0);
    }
    const all = rowsIn(sorter.types, dealt, first, end);
    // Equal batches, rather than a full one and a scrap.
    for (const batch of sorter.sort([all], Math.ceil(all.length / Math.ceil(all.length / size)), left)) {
      left -= batch.length;
      yield batch;
    }
  }
}

const startOf = ({ batch, starts }: Required<Dealt>, bucket: number): number =>
  bucket < starts.length ? starts[bucket] : batch.length;

/** The rows of the buckets from `first` up to `end`. */
export function rowsIn(
  types: readonly DataType[],
  dealt: readonly Required<Dealt>[],
  first: number,
  end: number,
): Batch {
  const ranges = dealt.flatMap((own) => {
    const [start, stop] = [startOf(own, first), startOf(own, end)];
    return start < stop ? { batch: own.batch, start, count: stop - start } : [];
  });
  return concatRanges(types, ranges);
}

const takeBatches = (held: Dealt[]): Batch[] => held.splice(0).map(({ batch }) => batch);

function deal(sorter: Sorter, batches: Batch[], count: number): Required<Dealt>[] {
  const samples = batches.map((batch, index) => sampleKeys(sorter, batch, index));
  const bucketsOf = cutRanges(sorter, samples, count);
  return Array.from(joinedFor(count, sorter.types, emptying(batches)), (batch) => {
    const { rows, starts } = bucketsOf(batch);
    return { batch: takeRows(batch, rows), starts };
  });
}

export function* emptying(batches: Batch[]): Generator<Batch> {
  batches.reverse();
  for (let batch; (batch = batches.pop());) yield batch;
}

/** The same rows, in batches that are long enough to be cut into so many buckets. */
export function* joinedFor(buckets: number, types: readonly DataType[], batches: Iterable<Batch>): Generator<Batch> {
  const waiting: Batch[] = [];
  let [rows, bytes] = [0, 0];
  for (const batch of batches) {
    waiting.push(batch);
    [rows, bytes] = [rows + batch.length, bytes + byteSize(batch)];
    if (rows < PIECE_ROWS * buckets && bytes < MAX_JOINED_BYTES) continue;
    [rows, bytes] = [0, 0];
    yield concatRows(types, waiting.splice(0));
  }
  if (waiting.length > 0) yield concatRows(types, waiting);
}
