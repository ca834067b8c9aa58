// An exchange by key range, after which each receiver sorts its own rows and none has to merge.
// No row can go until all senders agree on the ranges. So each holds its rows to the end of its bounded input, and then
// they swap samples, from which all work out the same ranges. Each receiver gets many small ones, which are the buckets
// of its sort: rows come in order of bucket, with its number as a last column.
import { map } from 'rxjs';
import { type Batch, byteSize, overheadOf, type Vector, vector } from '../compute/batch.js';
import { bucketsFor, type Dealt, emptying, joinedFor } from '../compute/bucket-sort.js';
import { cutRanges } from '../compute/key-ranges.js';
import { quantiles, rowsSampled, type Sample, sampleKeys } from '../compute/key-samples.js';
import type { Sorter } from '../compute/sort.js';
import { takeRows } from '../compute/take.js';
import { SMALLINT } from '../types/data-type.js';
import { align, type Partitioner } from './exchange.js';
import { type Allowance, holding, type Memory, type Scratch, type Spool } from './spill/memory.js';
import { batchElement, batchElements, type Element, isEndOfTime, type Operator, type Stream } from './stream.js';

/** A sender boils its samples down to this many rows, at the end and whenever it has this many samples. */
const [SAMPLE_ROWS, MAX_SAMPLES] = [4096, 1024];

/** With fewer buckets than this in all, the receivers' shares would be uneven. */
const MIN_BUCKETS = 64;

export interface RangeOptions {
  readonly sorter: Sorter;
  readonly partitions: number;
  readonly memory: Memory;
  /** Gives this sender's sample to all senders, and gets all of theirs, in the same order for each. */
  readonly swap: (own: Sample) => Promise<Sample[]>;
}

/** The partitioner is for the rows that come out of `hold`. */
export interface RangeSender {
  readonly hold: Operator;
  readonly partitioner: Partitioner;
}

export function byRange({ sorter, partitions, memory, swap }: RangeOptions): RangeSender {
  let partitioner: Partitioner = () => [];
  const hold = holding(memory, (allowance) => {
    const queue = new Queue(allowance);
    let [samples, batches]: [Sample[], number] = [[], 0];
    const boiled = (): Sample =>
      quantiles(
        sorter,
        samples,
        Math.min(
          SAMPLE_ROWS,
          samples.reduce((total, { length }) => total + length, 0),
        ),
      );
    async function* release(end: Element): AsyncGenerator<Element> {
      const all = await swap(boiled());
      if (samples.length > 0) {
        const each = Math.ceil(Math.max(bucketsFor(rowsSampled(all)), MIN_BUCKETS) / partitions);
        partitioner = dealing(sorter, all, partitions, each);
        yield* batchElements(joinedFor(partitions * each, sorter.types, queue.drain()));
      }
      yield end;
    }
    return (element) => {
      if (element.kind !== 'batch') return isEndOfTime(element) ? release(element) : [element];
      if (element.batch.length === 0) return [];
      if (samples.push(sampleKeys(sorter, element.batch, batches++)) === MAX_SAMPLES) samples = [boiled()];
      queue.add(element.batch);
      return [];
    };
  });
  return { hold, partitioner: (batch) => partitioner(batch) };
}

/** Gives each receiver `each` buckets. */
function dealing(sorter: Sorter, samples: readonly Sample[], partitions: number, each: number): Partitioner {
  const bucketsOf = cutRanges(sorter, samples, partitions * each);
  return (batch) => {
    const { rows, starts } = bucketsOf(batch);
    return Array.from({ length: partitions }, (_, receiver) => {
      const own = starts.subarray(receiver * each, (receiver + 1) * each + 1);
      if (own[0] === own[each]) return undefined;
      const { length, columns } = takeRows(batch, rows.subarray(own[0], own[each]));
      return { length, columns: [...columns, bucketColumn(own)] };
    });
  };
}

function bucketColumn(starts: Int32Array): Vector {
  const buckets = new Int16Array(starts[starts.length - 1] - starts[0]);
  for (let bucket = 1; bucket < starts.length - 1; bucket++)
    buckets.fill(bucket, starts[bucket] - starts[0], starts[bucket + 1] - starts[0]);
  return vector(SMALLINT, buckets.length, buckets);
}

/** For a batch that came through the exchange. */
export function dealtOf({ length, columns }: Batch): Required<Dealt> {
  const buckets = columns[columns.length - 1].values as Int16Array;
  const starts = new Int32Array(buckets[length - 1] + 1);
  for (let bucket = 0, row = 0; bucket < starts.length; bucket++) {
    while (buckets[row] < bucket) row++;
    starts[bucket] = row;
  }
  return { batch: { length, columns: columns.slice(0, -1) }, starts };
}

/** The receiving half. Each batch has the number of its sender as its origin, for the sort to order equal rows by. */
export function alignNumbered(inputs: readonly Stream[]): Stream {
  const numbered = (input: Stream, sender: number): Stream =>
    input.pipe(
      map(({ element, credit }) => ({
        credit,
        element: element.kind === 'batch' ? batchElement(element.batch, String(sender)) : element,
      })),
    );
  return align(inputs.map(numbered));
}

const costOf = (batch: Batch): number => byteSize(batch) + overheadOf(batch);

/** Batches in order of arrival, the earlier ones on disk if need be. */
class Queue {
  private readonly held: Batch[] = [];
  private bytes = 0;
  private scratch: Scratch | undefined;
  private spool: Spool | undefined;

  constructor(private readonly allowance: Allowance) {}

  add(batch: Batch): void {
    this.held.push(batch);
    if (this.allowance.hold((this.bytes += costOf(batch)))) return;
    this.spool ??= (this.scratch = this.allowance.newScratch()).newSpool();
    for (const rows of this.held.splice(0)) this.spool.add(rows);
    this.allowance.hold((this.bytes = 0));
  }

  *drain(): Generator<Batch> {
    yield* this.spool ?? [];
    this.scratch?.close();
    for (const batch of emptying(this.held)) {
      this.allowance.hold((this.bytes -= costOf(batch)));
      yield batch;
    }
  }
}
