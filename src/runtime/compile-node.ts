// From a physical node to its operator, compiling the loops that all its partitions on this thread share.
import { pipe } from 'rxjs';
import { type Formula, input } from '../compute/codegen/formula.js';
import type { Ordering } from '../compute/sort.js';
import type { Zone } from '../compute/time/zone.js';
import { aggregateFunction } from '../functions/registry.js';
import { aggregate } from '../operators/aggregate.js';
import { filterRows } from '../operators/filter.js';
import { hashJoin, type JoinSide } from '../operators/join.js';
import { limit } from '../operators/limit.js';
import { project } from '../operators/project.js';
import { sort } from '../operators/sort.js';
import type { Operator, Stream } from '../operators/stream.js';
import { bind, positionOf } from '../plan/bind.js';
import type { Expr, SortKey } from '../plan/expression.js';
import { preserves } from '../plan/logical.js';
import type {
  AggregateNode,
  FilterNode,
  JoinNode,
  LimitNode,
  Node,
  ProjectNode,
  SortNode,
} from '../plan/physical/node.js';
import { sessionZone, type Settings } from '../settings.js';

/** Enough for the table to stay useful on unordered keys, and few enough to bound it to some tens of megabytes. */
const MAX_PARTIAL_GROUPS = 1 << 20;

export function bindAll(exprs: readonly Expr[], node: Node, zone: Zone): Formula[] {
  return exprs.map((expr) => bind(expr, node.output, zone));
}

export function orderingOf(keys: readonly SortKey[], node: Node, zone: Zone): Ordering {
  return {
    types: node.output.map(({ type }) => type),
    keys: keys.map(({ expr, ...direction }) => ({ formula: bind(expr, node.output, zone), ...direction })),
  };
}

export function compileOperator(
  node: FilterNode | ProjectNode | AggregateNode | SortNode | LimitNode,
  settings: Settings,
): Operator {
  const zone = sessionZone(settings);
  const below = node.input.output;
  switch (node.kind) {
    case 'filter':
      return filterRows(
        bind(node.condition, below, zone),
        node.output.map((attribute) => positionOf(attribute, below)),
      );
    case 'project':
      return project(node.columns.map(({ expr }) => bind(expr, below, zone)));
    case 'aggregate':
      return compileAggregate(node, settings);
    case 'sort':
      return sort({ ...orderingOf(node.keys, node.input, zone), limit: node.limit, batchRows: settings.batchRows });
    case 'limit':
      return limit(node.count);
  }
}

function compileAggregate(node: AggregateNode, settings: Settings): Operator {
  const zone = sessionZone(settings);
  const keys = node.keys.map(({ expr }) => bind(expr, node.input.output, zone));
  const merges = node.phase === 'final';
  // States follow the keys, in the output of either phase.
  let position = keys.length;
  const calls = node.aggregates.map(({ expr }) => {
    const [record, [arg]] = [aggregateFunction(expr.name), expr.args];
    const states = record.stateTypes(arg.type).map((type) => input(type, position++));
    const reducers = record
      .reducers(arg.type)
      .map((reducer, index) => ({ reducer, input: merges ? states[index] : bind(arg, node.input.output, zone) }));
    const kernel = record.finish({ args: expr.args, result: expr.type, zone });
    return { reducers, result: { kind: 'apply', type: expr.type, kernel, args: states } satisfies Formula };
  });
  const options = { keys, reducers: calls.flatMap(({ reducers }) => reducers), merges, batchRows: settings.batchRows };
  if (node.phase === 'partial') return aggregate({ ...options, maxGroups: MAX_PARTIAL_GROUPS });
  return pipe(
    aggregate(options),
    project([...keys.map(({ type }, index) => input(type, index)), ...calls.map(({ result }) => result)]),
  );
}

export function compileJoin(node: JoinNode, settings: Settings): (left: Stream, right: Stream) => Stream {
  const zone = sessionZone(settings);
  const side = (name: 'left' | 'right'): JoinSide => ({
    types: node[name].output.map(({ type }) => type),
    keys: bindAll(name === 'left' ? node.leftKeys : node.rightKeys, node[name], zone),
    keepsUnmatched: preserves(node.how, name),
  });
  const buildsLeft = node.build === 'left';
  const join = hashJoin({
    build: side(node.build),
    probe: side(buildsLeft ? 'right' : 'left'),
    first: buildsLeft ? 'build' : 'probe',
    residual: node.residual && bind(node.residual, [...node.left.output, ...node.right.output], zone),
    filtersProbe: node.how === 'semi' || node.how === 'anti',
    batchRows: settings.batchRows,
  });
  return (left, right) => (buildsLeft ? join(left, right) : join(right, left));
}
