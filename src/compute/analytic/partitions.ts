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

/** Compiles the search for the stretches of sorted rows in which these keys are equal. */
export function compileBounds(keys: readonly Formula[]): (rows: Batch) => Int32Array {
  const keysOf = compileProjection(keys);
  const program = new Program();
  const bounds = program.hoist('bounds', 'new Int32Array(length + 1)');
  const count = program.carry('count', 'Math.min(length, 1)');
  program.block('for (let row = 1; row < length; row++)', () => {
    keys.forEach(({ type }, index) => {
      const [a, b] = ['(row - 1)', 'row'].map((row) => load(program, type, `columns[${index}]`, row));
      const differ = `${a.isNull} !== ${b.isNull} || !(${a.isNull} || ${equalCode(program, a, b)})`;
      program.line(`if (${differ}) { ${bounds}[${count}++] = row; continue; }`);
    });
  });
  program.line(`${bounds}[${count}] = length; return ${bounds}.slice(0, ${count} + 1);`);
  const find = program.compile<(keys: Batch) => Int32Array>('findBounds', '{ columns, length }');
  return (rows) => find(keysOf(rows));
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
