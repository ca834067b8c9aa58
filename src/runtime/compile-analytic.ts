// From a node of window functions to its operator.

import { aggregateInPieces, type MergingAggregate, totalInPieces } from '../compute/analytic/aggregate-in-pieces.js';
import { framesInPieces } from '../compute/analytic/frames-in-pieces.js';
import { compileFrames, type Edge, type Frames, oncePerFrame } from '../compute/analytic/frames.js';
import { type InPieces, nearbyInPieces } from '../compute/analytic/in-pieces.js';
import { mergeOverFrames } from '../compute/analytic/merge-tree.js';
import type { Vector } from '../compute/batch.js';
import { applied, type Formula, input } from '../compute/codegen/formula.js';
import { calling } from '../compute/codegen/kernels.js';
import { compileFormula } from '../compute/evaluate.js';
import { addExact, type Exact } from '../compute/exact.js';
import type { Zone } from '../compute/time/zone.js';
import type { AggregateFunction, CallSite } from '../functions/definition.js';
import { rangeCheck } from '../functions/numbers/range-check.js';
import { functionNamed } from '../functions/registry.js';
import { analytic, type AnalyticCall } from '../operators/analytic.js';
import type { Memory } from '../operators/spill/memory.js';
import type { Operator } from '../operators/stream.js';
import { call } from '../plan/analyzer/call.js';
import { distanceOf } from '../plan/analyzer/frame.js';
import { bind, bindFeed, callSite } from '../plan/bind.js';
import { type Attribute, type FrameBound, type Literal, literal, type Over } from '../plan/expression.js';
import type { AnalyticNode } from '../plan/physical/node.js';
import { sessionZone, type Settings } from '../settings.js';
import { type DataType, isDatetime, isFloating, isIntegral } from '../types/data-type.js';

export function compileAnalytic(node: AnalyticNode, settings: Settings, memory: Memory): Operator {
  const [zone, below] = [sessionZone(settings), node.input.output];
  const { partitionBy, orderBy } = node.calls[0].expr;
  const calls = node.calls.map(({ expr }) => compileCall(expr, below, zone));
  return analytic({
    types: below.map(({ type }) => type),
    partitionKeys: partitionBy.map((key) => bind(key, below, zone)),
    keys: orderBy.map(({ expr, ...direction }) => ({ formula: bind(expr, below, zone), ...direction })),
    calls,
    inPieces: node.calls.map(({ expr }, index) => compileInPieces(expr, calls[index], below, zone)),
    memory,
    batchRows: settings.batchRows,
  });
}

function compileCall(over: Over, below: readonly Attribute[], zone: Zone): AnalyticCall {
  const [record, site] = [functionNamed<'aggregate' | 'analytic'>(over.call.name), callSite(over.call, zone)];
  const framesOf = compileFrames(...edgesOf(over, below, zone));
  if (record.kind === 'analytic') {
    const [evaluate, args] = [
      record.evaluator(site),
      over.call.args.map((arg) => compileFormula(bind(arg, below, zone))),
    ];
    return (rows, partitions) =>
      evaluate(
        (index) => args[index](rows),
        partitions,
        () => framesOf(rows, partitions),
      );
  }
  const feed = compileFormula(bindFeed(over.call, below, zone));
  const aggregate = record.overFrames?.(site) ?? throughStates(record, site);
  return (rows, partitions) => oncePerFrame(framesOf(rows, partitions), (frames) => aggregate(feed(rows), frames));
}

function statesOf(record: AggregateFunction, site: CallSite): Omit<MergingAggregate, 'feed'> {
  const declared = record.states(site);
  const states = declared.map((state) => {
    const reducer = state.reducer();
    return { reducer, overFrames: state.overFrames ?? mergeOverFrames.bind(undefined, reducer) };
  });
  return {
    states,
    finish: compileFormula(
      applied(
        site.result,
        record.finish(site),
        declared.map(({ type }, index) => input(type, index)),
      ),
    ),
  };
}

/** Finishes the states of frames as it would those of groups. */
function throughStates(record: AggregateFunction, site: CallSite): (fed: Vector, frames: Frames) => Vector {
  const { states, finish } = statesOf(record, site);
  return (fed, frames) =>
    finish({ length: frames.starts.length, columns: states.map(({ overFrames }) => overFrames(fed, frames)) });
}

/** Compiled only if a partition turns out too large. `undefined` if the call needs the whole of one all the same. */
function compileInPieces(
  over: Over,
  call: AnalyticCall,
  below: readonly Attribute[],
  zone: Zone,
): (() => InPieces) | undefined {
  const [record, site] = [functionNamed<'aggregate' | 'analytic'>(over.call.name), callSite(over.call, zone)];
  const edges = edgesOf(over, below, zone);
  if (record.kind === 'analytic') {
    const args = over.call.args.map((arg) => bind(arg, below, zone));
    return () =>
      record.inPieces(
        site,
        args.map((arg) => compileFormula(arg)),
        framesInPieces(...edges),
      );
  }
  const merging = (): MergingAggregate => ({
    ...statesOf(record, site),
    feed: compileFormula(bindFeed(over.call, below, zone)),
  });
  const openEnds = [over.frame.start, over.frame.end].filter(({ kind }) => kind === 'unbounded').length;
  if (openEnds === 2) return () => totalInPieces(merging());
  if (!record.states(site).some(({ type }) => gathers(type)))
    return () => aggregateInPieces(merging(), framesInPieces(...edges));
  // A state that is as large as its frame would be copied for every row.
  return openEnds === 0 ? () => nearbyInPieces(call, compileFrames(...edges)) : undefined;
}

function gathers(type: DataType): boolean {
  return type.kind === 'struct'
    ? type.fields.some((field) => gathers(field.type))
    : type.kind === 'array' || type.kind === 'binary';
}

function edgesOf(over: Over, below: readonly Attribute[], zone: Zone): [Edge, Edge] {
  const { start, end } = over.frame;
  return [edgeOf(over, start, -Infinity, below, zone), edgeOf(over, end, Infinity, below, zone)];
}

function edgeOf(
  over: Over,
  bound: FrameBound<Literal>,
  unbounded: number,
  below: readonly Attribute[],
  zone: Zone,
): Edge {
  if (bound.kind === 'unbounded') return { kind: 'rows', offset: unbounded };
  if (over.frame.unit === 'rows') return { kind: 'rows', offset: 'offset' in bound ? Number(distanceOf(bound)) : 0 };
  if (!('offset' in bound)) return { kind: 'peers' };
  const [{ expr, ...direction }] = over.orderBy;
  const [formula, distance] = [bind(expr, below, zone), distanceOf(bound, direction.descending)];
  const limit =
    isDatetime(expr.type) && bound.offset.type.kind === 'interval'
      ? bind(call('+', [expr, literal(distance, bound.offset.type)], { zone, ansi: true }), below, zone)
      : moved(formula, distance, !over.call.legacy);
  return { kind: 'value', key: { formula, ...direction }, limit };
}

/** The result is only compared, so it need not fit the key's type. With ANSI mode on, Spark wants an integer to. */
function moved(key: Formula, distance: Exact, ansi: boolean): Formula {
  const { type } = key;
  const fit = ansi && isIntegral(type) ? rangeCheck(type, "A frame's bound") : undefined;
  const round = type.kind === 'float' ? Math.fround : Number;
  const add = isFloating(type)
    ? (value: number): number => round(value + (distance as number))
    : (value: Exact): Exact => fit?.(addExact(value, distance)) ?? addExact(value, distance);
  return applied(type, calling(add), [key]);
}
