// A run of rows in order of partition keys and then sort keys, in which every partition is whole.
import type { Batch } from '../batch.js';
import { load } from '../codegen/access.js';
import { equalCode } from '../codegen/comparison.js';
import type { Formula } from '../codegen/formula.js';
import { Program } from '../codegen/program.js';
import { compileProjection } from '../evaluate.js';

/** Each list has the row at which each stretch starts, and then the number of rows. */
export interface Partitions {
  readonly length: number;
  readonly bounds: Int32Array;
  /** Peers are the rows of a partition that have equal sort keys. */
  readonly peerBounds: Int32Array;
}

/** With `within`, which are bounds too, the rows need only be sorted in each of those stretches. */
export type FindBounds = (rows: Batch, within?: Int32Array) => Int32Array;

/** Compiles the search for the stretches of sorted rows in which these keys are equal. */
export function compileBounds(keys: readonly Formula[]): FindBounds {
  const keysOf = compileProjection(keys);
  const program = new Program();
  const bounds = program.hoist('bounds', 'new Int32Array(length + 1)');
  const count = program.carry('count', '0');
  program.block('for (let first = 0, at = 1, past; first < length; first = past)', () => {
    program.line(`${bounds}[${count}++] = first; if (first === within[at]) at++; past = within[at];`);
    // The steps grow with the stretch, and halve once one has gone too far, so most rows of a long one are not read.
    program.block('for (let last = first; past - last > 1;)', () => {
      program.line('const row = last + Math.min(1 + ((last - first) >> 2), (past - last) >> 1);');
      keys.forEach(({ type }, index) => {
        const [a, b] = ['first', 'row'].map((row) => load(program, type, `columns[${index}]`, row));
        const differ = `${a.isNull} !== ${b.isNull} || !(${a.isNull} || ${equalCode(program, a, b)})`;
        program.line(`if (${differ}) { past = row; continue; }`);
      });
      program.line('last = row;');
    });
  });
  program.line(`${bounds}[${count}] = length; return ${bounds}.subarray(0, ${count} + 1);`);
  const find = program.compile<(keys: Batch, within: Int32Array) => Int32Array>(
    'findBounds',
    '{ columns, length }, within',
  );
  return (rows, within = Int32Array.of(0, rows.length)) => find(keysOf(rows), within);
}

/** Rows from `start` up to `end`. */
export type VisitStretch = (start: number, end: number) => void;

export function forEachPartition({ bounds }: Partitions, visit: VisitStretch): void {
  for (let at = 1; at < bounds.length; at++) visit(bounds[at - 1], bounds[at]);
}

/** Visits each set of peers, with the rows of its partition and its number there, from 0. */
export function forEachPeers(
  partitions: Partitions,
  visit: (from: number, to: number, start: number, end: number, ordinal: number) => void,
): void {
  const { peerBounds } = partitions;
  let at = 0;
  forEachPartition(partitions, (start, end) => {
    for (let ordinal = 0; peerBounds[at] < end; at++) visit(peerBounds[at], peerBounds[at + 1], start, end, ordinal++);
  });
}

/** The number for the peers from row `from` up to `to`, which are set `ordinal` of the partition from `start` up to `end`. */
export type PeerNumber = (from: number, to: number, start: number, end: number, ordinal: number) => number;
