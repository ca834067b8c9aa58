// From a physical node to its operator, compiling the loops that all its partitions on this thread share.

import { pipe } from 'rxjs';
import { type Formula, input } from '../compute/codegen/formula.js';
import type { KeyedFunction } from '../compute/keyed-function.js';
import type { Ordering } from '../compute/sort.js';
import type { Zone } from '../compute/time/zone.js';
import type { UserCode } from '../compute/user-code.js';
import { functionNamed } from '../functions/registry.js';
import { aggregate, boundedAggregate, partialAggregate } from '../operators/aggregate.js';
import type { Deadline } from '../operators/deadlines.js';
import { deduplicate } from '../operators/deduplicate.js';
import { distinctRows } from '../operators/distinct-rows.js';
import { filterRows } from '../operators/filter.js';
import { generate } from '../operators/generate.js';
import { hashJoin } from '../operators/join.js';
import { limit } from '../operators/limit.js';
import { processWithState } from '../operators/process.js';
import { expand, project } from '../operators/project.js';
import { mergeBoundedSessions, mergeSessions } from '../operators/sessions.js';
import { sort, sortRanges } from '../operators/sort.js';
import type { Memory } from '../operators/spill/memory.js';
import type { StatefulOperator, TaskState } from '../operators/state.js';
import { streamJoin, type StreamJoinSide } from '../operators/stream-join.js';
import type { Operator, Stream } from '../operators/stream.js';
import { thinRepeats } from '../operators/thin-repeats.js';
import { topRows } from '../operators/top-rows.js';
import { assignWindows } from '../operators/windows.js';
import { bind, bindFeed, callSite, positionOf } from '../plan/bind.js';
import { type Expr, exprsIn, sameExpr, type SortKey } from '../plan/expression.js';
import { onlyTests, preserves } from '../plan/logical.js';
import {
  type AggregateNode,
  type AnalyticNode,
  canNarrow,
  type DeduplicateNode,
  type ExpandNode,
  type FilterNode,
  type GenerateNode,
  type JoinNode,
  type LimitNode,
  type Node,
  type ProcessNode,
  type ProjectNode,
  type SortNode,
  type ThinNode,
  type TopNode,
  type WindowsNode,
} from '../plan/physical/node.js';
import { boundAt, type Expiry } from '../plan/streaming/bound.js';
import { sessionZone, type Settings } from '../settings.js';
import type { DataType } from '../types/data-type.js';
import { compileAnalytic } from './compile-analytic.js';

export function bindAll(exprs: readonly Expr[], node: Node, zone: Zone): Formula[] {
  return exprs.map((expr) => bind(expr, node.output, zone));
}

export function orderingOf(keys: readonly SortKey[], node: Node, zone: Zone): Ordering {
  return {
    types: typesOf(node),
    keys: keys.map(({ expr, ...direction }) => ({ formula: bind(expr, node.output, zone), ...direction })),
  };
}

export function deadlinesOf(expiries: readonly Expiry[], node: Node, zone: Zone): Deadline[] {
  return expiries.map(({ time, bound }) => ({
    time: bind(time, node.output, zone),
    bound: (watermark) => boundAt(bound, watermark, zone),
  }));
}

const typesOf = ({ output }: Node): DataType[] => output.map(({ type }) => type);

export function compileOperator(
  node:
    | FilterNode
    | ProjectNode
    | WindowsNode
    | SortNode
    | ThinNode
    | TopNode
    | LimitNode
    | ExpandNode
    | GenerateNode
    | AnalyticNode,
  settings: Settings,
  memory: Memory,
  lenders: ReadonlySet<Node>,
): Operator {
  const zone = sessionZone(settings);
  const below = node.input.output;
  switch (node.kind) {
    case 'filter':
      return filterRows(
        bind(node.condition, below, zone),
        node.output.map((attribute) => positionOf(attribute, below)),
        lenders.has(node.input) && !lenders.has(node),
      );
    case 'project':
      return project(node.columns.map(({ expr }) => bind(expr, below, zone)));
    case 'windows':
      return assignWindows(bind(node.time, below, zone), node.shape, node.keepsTimeless);
    case 'sort': {
      const ordering = { ...orderingOf(node.keys, node.input, zone), distinct: node.distinct };
      const options = { ...ordering, memory, batchRows: settings.batchRows };
      const isRanged = node.input.kind === 'exchange' && node.input.routing.kind === 'range';
      return isRanged ? sortRanges(options) : sort({ ...options, limit: node.limit });
    }
    case 'thin':
      return thinRepeats(bindAll(node.keys, node, zone), memory);
    case 'top': {
      const [key] = orderingOf([node.key], node, zone).keys;
      return topRows({ ...node, partitionKeys: bindAll(node.partitionBy, node, zone), key, memory });
    }
    case 'limit':
      return limit(node.count, node.offset);
    case 'expand':
      return expand(node.projections.map((exprs) => bindAll(exprs, node.input, zone)));
    case 'generate': {
      const all = [...below, node.position, node.element];
      const columns = node.output.map((attribute) => positionOf(attribute, all));
      return generate({
        collection: bind(node.collection, below, zone),
        outer: node.outer,
        columns,
        batchRows: settings.batchRows,
      });
    }
    case 'analytic':
      return compileAnalytic(node, settings, memory);
  }
}

const stateless =
  (operator: Operator): StatefulOperator =>
  () =>
    operator;

export function compileStateful(
  node: AggregateNode | DeduplicateNode | ProcessNode,
  settings: Settings,
  memory: Memory,
  functions: readonly UserCode[],
): StatefulOperator {
  const zone = sessionZone(settings);
  if (node.kind === 'aggregate') return compileAggregate(node, settings, memory);
  if (node.kind === 'deduplicate' && !node.streaming) {
    return stateless(
      distinctRows({
        keys: bindAll(exprsIn(node.keys), node.input, zone),
        marks: node.mark !== undefined,
        memory,
        batchRows: settings.batchRows,
      }),
    );
  }
  if (node.kind === 'deduplicate') return compileDeduplicate(node, settings, memory);
  const process = processWithState({
    isSorted: !node.streaming,
    types: typesOf(node.input),
    keys: bindAll(node.keys, node.input, zone),
    eventTime: node.eventTime && deadlinesOf([node.eventTime], node.input, zone)[0],
    apply: functions[node.apply] as KeyedFunction,
    memory,
    batchRows: settings.batchRows,
  });
  if (node.streaming || !node.eventTime) return process;
  const byTime = orderingOf([{ expr: node.eventTime.time, descending: false, nullsFirst: true }], node.input, zone);
  const sorted = sort({ ...byTime, limit: Infinity, memory, batchRows: settings.batchRows });
  return (state) => pipe(sorted, process(state));
}

function compileAggregate(node: AggregateNode, settings: Settings, memory: Memory): StatefulOperator {
  const zone = sessionZone(settings);
  const merges = node.phase === 'final';
  const keyInputs = node.keys.map(({ expr }, index) => input(expr.type, index));
  // States follow the keys, in the output of either phase.
  let position = node.keys.length;
  const calls = node.aggregates.map(({ expr }) => {
    const [record, site] = [functionNamed<'aggregate'>(expr.name), callSite(expr, zone)];
    const declared = record.states(site);
    const states = declared.map(({ type }) => input(type, position++));
    const feed = merges ? undefined : bindFeed(expr, node.input.output, zone);
    const reducers = declared.map((state, index) => ({
      reducer: state.reducer(),
      stateType: state.type,
      input: feed ?? states[index],
    }));
    const kernel = record.finish(site);
    return { reducers, result: { kind: 'apply', type: expr.type, kernel, args: states } satisfies Formula };
  });
  const keys = merges ? keyInputs : node.keys.map(({ expr }) => bind(expr, node.input.output, zone));
  const options = { keys, reducers: calls.flatMap(({ reducers }) => reducers), memory, batchRows: settings.batchRows };
  if (node.phase === 'partial') return stateless(partialAggregate(options));

  const { emits = 'append', expiries = [] } = node.state ?? {};
  const deadlines = deadlinesOf(expiries, node, zone);
  const reducers = options.reducers.map(({ reducer }) => reducer);
  const method = merges ? 'merge' : 'update';
  const sessions = {
    ...options,
    types: typesOf(node.input),
    reducers,
    deadlines,
    emits: emits === 'complete' ? emits : 'append',
  } as const;
  const ofSessions = (): StatefulOperator =>
    node.streaming ? mergeSessions(sessions) : stateless(mergeBoundedSessions(sessions));
  const ofGroups = (): StatefulOperator =>
    node.streaming || keys.length === 0
      ? aggregate({ ...options, method, emits, deadlines })
      : stateless(boundedAggregate(options, method));
  const combine = node.sessions ? ofSessions() : ofGroups();
  const finish = project([...keyInputs, ...calls.map(({ result }) => result)]);
  return (state) => pipe(combine(state), finish);
}

function compileDeduplicate(node: DeduplicateNode, settings: Settings, memory: Memory): StatefulOperator {
  const zone = sessionZone(settings);
  const keys = node.keys.map(({ expr }) => expr);
  const overInput = deadlinesOf(node.expiries, node.input, zone);
  const deadlines = overInput.map(({ time, bound }, index) => {
    const position = node.withinWatermark
      ? keys.length
      : keys.findIndex((key) => sameExpr(key, node.expiries[index].time));
    return { time: input(time.type, position), bound };
  });
  return deduplicate({
    keys: bindAll(keys, node.input, zone),
    firstTime: node.withinWatermark ? overInput[0].time : undefined,
    deadlines,
    memory,
    batchRows: settings.batchRows,
  });
}

export function compileJoin(
  node: JoinNode,
  settings: Settings,
  memory: Memory,
  keepsOrigins: boolean,
): (state: TaskState, left: Stream, right: Stream) => Stream {
  const zone = sessionZone(settings);
  const side = (name: 'left' | 'right'): StreamJoinSide => ({
    types: typesOf(node[name]),
    keys: bindAll(name === 'left' ? node.leftKeys : node.rightKeys, node[name], zone),
    keepsUnmatched: preserves(node.how, name),
    wanted: canNarrow(node)
      ? node[name].output.flatMap(({ id }, index) => (node.output.some((kept) => kept.id === id) ? index : []))
      : undefined,
    deadlines: deadlinesOf(node.expiries?.[name] ?? [], node[name], zone),
  });
  const residual = node.residual && bind(node.residual, [...node.left.output, ...node.right.output], zone);
  const [filters, { batchRows }] = [onlyTests(node.how), settings];
  if (node.expiries)
    return streamJoin({ left: side('left'), right: side('right'), residual, filtersLeft: filters, memory, batchRows });

  const buildsLeft = node.build === 'left';
  const [build, probe] = [side(node.build), side(buildsLeft ? 'right' : 'left')];
  const join = hashJoin({
    build,
    probe,
    first: buildsLeft ? 'build' : 'probe',
    residual,
    nullSafe: node.nullSafe,
    memory,
    keepsOrigins,
    filters: filters ? (buildsLeft ? 'build' : 'probe') : undefined,
    marks: node.how === 'mark',
    batchRows,
  });
  return (_, left, right) => (buildsLeft ? join(left, right) : join(right, left));
}
