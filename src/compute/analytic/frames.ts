// The rows that each row's window function sees.
import type { Batch, Vector } from '../batch.js';
import { load } from '../codegen/access.js';
import { orderCode } from '../codegen/comparison.js';
import { emit, type Formula } from '../codegen/formula.js';
import { Program } from '../codegen/program.js';
import { compileFormula } from '../evaluate.js';
import type { SortColumn } from '../sort.js';
import { take } from '../take.js';
import type { Partitions } from './partitions.js';

/** Frame `i` is the rows from `starts[i]` up to `ends[i]`, and may be empty. Neither list ever falls. */
export interface Frames {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** One end of a frame. */
export type Edge =
  /** This many rows after the current one. It is infinite for an edge of the partition. */
  | { readonly kind: 'rows'; readonly offset: number }
  | { readonly kind: 'peers' }
  /** Where the only sort key reaches the value that `limit` gives for the current row. */
  | { readonly kind: 'value'; readonly key: SortColumn; readonly limit: Formula };

type FindEdges = (rows: Batch, partitions: Partitions) => Int32Array;

/** Gives the frame of each row. */
export function compileFrames(start: Edge, end: Edge): (rows: Batch, partitions: Partitions) => Frames {
  const [findStarts, findEnds] = [compileEdge(start, 0), compileEdge(end, 1)];
  return (rows, partitions) => {
    const [starts, ends] = [findStarts(rows, partitions), findEnds(rows, partitions)];
    for (let row = 0; row < ends.length; row++) if (ends[row] < starts[row]) ends[row] = starts[row];
    return { starts, ends };
  };
}

/** `beyond` is 1 for the end of a frame, which lies after the last row that it takes in. */
function compileEdge(edge: Edge, beyond: 0 | 1): FindEdges {
  if (edge.kind === 'value') {
    const find = compileValueEdge(edge.key, edge.limit, beyond);
    return (rows, { bounds }) => find(rows, bounds, rows, bounds);
  }
  return (_, partitions) => {
    const edges = new Int32Array(partitions.length);
    if (edge.kind === 'peers') fillStretches(edges, partitions.peerBounds, beyond);
    else if (Math.abs(edge.offset) >= edges.length) fillStretches(edges, partitions.bounds, Number(edge.offset > 0));
    else fillShifted(edges, partitions.bounds, (edge.offset + beyond) | 0);
    return edges;
  };
}

/** Gives each row the start of its stretch, or with `side` 1 the end. */
function fillStretches(edges: Int32Array, bounds: Int32Array, side: number): void {
  for (let at = 1, row = 0; at < bounds.length; at++)
    for (const end = bounds[at], edge = bounds[at - 1 + side]; row < end; row++) edges[row] = edge;
}

function fillShifted(edges: Int32Array, bounds: Int32Array, shift: number): void {
  for (let at = 1, row = 0; at < bounds.length; at++) {
    for (const start = row, end = bounds[at]; row < end; row++)
      edges[row] = Math.min(Math.max(row + shift, start), end);
  }
}

/** For each stretch of `rows`, finds the edges in the same stretch of `among`. */
type FindValueEdges = (rows: Batch, bounds: Int32Array, among: Batch, amongBounds: Int32Array) => Int32Array;

/** One pass, since an edge only moves forward. A null key has a null limit, so the edge is that of its peers. */
export function compileValueEdge(
  { formula, descending, nullsFirst }: SortColumn,
  limit: Formula,
  beyond: 0 | 1,
): FindValueEdges {
  const keysOf = compileFormula(formula);
  const program = new Program();
  const edges = program.hoist('edges', 'new Int32Array(length)');
  program.block('for (let at = 1; at < bounds.length; at++)', () => {
    program.line('let edge = keyBounds[at - 1];');
    program.block('for (let row = bounds[at - 1], stop = bounds[at], end = keyBounds[at]; row < stop; row++)', () => {
      const wanted = emit(program, limit);
      program.block('for (; edge < end; edge++)', () => {
        const key = load(program, formula.type, 'keys', 'edge');
        const [a, b] = descending ? [wanted, key] : [key, wanted];
        const ofNulls = `(${key.isNull} - ${wanted.isNull}) * ${nullsFirst ? -1 : 1}`;
        program.line(
          `if ((${key.isNull} || ${wanted.isNull} ? ${ofNulls} : ${orderCode(program, a, b)}) >= ${beyond}) break;`,
        );
      });
      program.line(`${edges}[row] = edge;`);
    });
  });
  program.returns(edges);
  const find = program.compile<(rows: Batch, bounds: Int32Array, keys: unknown, keyBounds: Int32Array) => Int32Array>(
    'findEdges',
    '{ columns, length }, bounds, keys, keyBounds',
  );
  return (rows, bounds, among, amongBounds) => find(rows, bounds, keysOf(among), amongBounds);
}

/** Spares `evaluate` the repeats. Peers often share a frame, as may a whole partition. */
export function oncePerFrame(frames: Frames, evaluate: (frames: Frames) => Vector): Vector {
  const { starts, ends } = frames;
  if (!hasRepeats(starts, ends)) return evaluate(frames);
  const [ids, keptStarts, keptEnds] = [0, 1, 2].map(() => new Int32Array(starts.length));
  let id = -1;
  for (let row = 0; row < starts.length; row++) {
    if (row === 0 || starts[row] !== starts[row - 1] || ends[row] !== ends[row - 1]) {
      keptStarts[++id] = starts[row];
      keptEnds[id] = ends[row];
    }
    ids[row] = id;
  }
  return take(evaluate({ starts: keptStarts.subarray(0, id + 1), ends: keptEnds.subarray(0, id + 1) }), ids);
}

function hasRepeats(starts: Int32Array, ends: Int32Array): boolean {
  for (let row = 1; row < starts.length; row++)
    if (ends[row] === ends[row - 1] && starts[row] === starts[row - 1]) return true;
  return false;
}

/** Lets each row enter once and leave once, and visits each frame while just its own rows are in. */
export function slide(
  { starts, ends }: Frames,
  enter: (row: number) => void,
  leave: (row: number) => void,
  visit: (frame: number) => void,
): void {
  for (let frame = 0, start = 0, end = 0; frame < starts.length; frame++) {
    for (; start < starts[frame] && start < end; start++) leave(start);
    start = starts[frame];
    for (end = Math.max(end, start); end < ends[frame]; end++) enter(end);
    visit(frame);
  }
}
