// Chooses operators for an optimized plan, and puts an exchange wherever rows must change partition.
import type { UserCode } from '../../compute/user-code.js';
import { SluiceError } from '../../errors.js';
import { functionNamed } from '../../functions/registry.js';
import { sessionZone, type Settings } from '../../settings.js';
import { BIGINT } from '../../types/data-type.js';
import { callSite } from '../bind.js';
import type { Table } from '../connector.js';
import { column, conjuncts, type Expr, exprsIn, newAttribute, references, sameExpr } from '../expression.js';
import {
  addedBy,
  type Aggregate,
  type Analytic,
  attributesOf,
  type Deduplicate,
  type Filter,
  isStreaming,
  type Join,
  joinOutput,
  type Limit,
  outputOf,
  type Plan,
  type Project,
  type Scan,
  type Sort,
} from '../logical.js';
import { isStreamTable } from '../stream-connector.js';
import { estimateSize, inputSize } from './estimate-size.js';
import { joinKeys } from './join-keys.js';
import { joinSides } from './join-sides.js';
import { canNarrow, childrenOf, needsDriver, type Node, type Routing, type ScanNode, type WriteNode } from './node.js';
import { scanPredicate } from './scan-predicate.js';

export interface PhysicalPlan {
  /** Has one partition, which runs on the calling thread. */
  readonly root: Node;
  /** With one, everything runs on the calling thread; with more, the other stages run on that many workers. */
  readonly threads: number;
  readonly scans: readonly { readonly node: ScanNode; readonly table: Table }[];
  /** The user's functions, which cannot go to other threads. */
  readonly functions: readonly UserCode[];
}

/** Starting a worker takes longer than a small query does. */
export function threadsFor(bytes: number, settings: Settings): number {
  return Math.max(1, Math.min(settings.threads, Math.ceil(bytes / Math.max(settings.minBytesPerThread, 1))));
}

export function planQuery(plan: Plan, settings: Settings, sink?: Pick<WriteNode, 'format' | 'handle'>): PhysicalPlan {
  const planner = new Planner(settings, threadsFor(inputSize(plan), settings), sink && belowProjections(plan));
  const input = planner.plan(plan);
  const written = [newAttribute({ name: 'rows', type: BIGINT, nullable: false })];
  const root = sink
    ? planner.single({ kind: 'write', ...over(input), ...sink, output: written }, { kind: 'gather' })
    : planner.inOrder(input);
  return { root, threads: planner.threads, scans: planner.scans, functions: planner.functions };
}

/** What a node has in common with its one input, unless it says otherwise. */
function over(input: Node): Pick<Node, 'output' | 'partitions' | 'streaming'> & { input: Node } {
  return { input, output: input.output, partitions: input.partitions, streaming: input.streaming };
}

/** For a logical node that runs as it is, over each partition of its input. */
function adding(plan: Plan, input: Node): ReturnType<typeof over> {
  return { ...over(input), output: [...input.output, ...addedBy(plan)] };
}

/** A node that gives only what these read, if it can. */
function narrowed(node: Node, exprs: readonly Expr[]): Node {
  const read = references(exprs);
  return canNarrow(node) ? { ...node, output: node.output.filter(({ id }) => read.includes(id)) } : node;
}

/** A batch goes through a stage in nested calls, and several hundred operators would overflow the stack. */
const MAX_STAGE_DEPTH = 100;

/** The most operators that a row has been through since its stage began. */
function depthOf(node: Node): number {
  if (node.kind === 'exchange') return 0;
  return Math.max(0, ...childrenOf(node).map(depthOf)) + (node.kind === 'union' ? 0 : 1);
}

class Planner {
  readonly functions: UserCode[] = [];
  readonly scans: { node: ScanNode; table: Table }[] = [];
  private readonly shufflePartitions: number;
  private exchangeCount = 0;

  constructor(
    private readonly settings: Settings,
    readonly threads: number,
    /** The step whose rows go to files, one for each partition. It need not bring them together to keep their order. */
    private readonly written: Plan | undefined,
  ) {
    this.shufflePartitions = settings.shufflePartitions ?? threads;
  }

  plan(plan: Plan): Node {
    const node = this.operatorFor(plan);
    return depthOf(node) < MAX_STAGE_DEPTH ? node : this.exchange(node, { kind: 'forward' }, node.partitions);
  }

  private operatorFor(plan: Plan): Node {
    switch (plan.kind) {
      case 'scan':
        return this.scan(plan, []);
      case 'filter':
        return this.filter(plan);
      case 'project':
        return this.project(plan);
      case 'aggregate':
        return this.aggregate(plan);
      case 'join':
        return this.join(plan);
      case 'sort':
        return this.sort(plan, Infinity);
      case 'limit':
        return this.limit(plan);
      case 'union': {
        const inputs = plan.inputs.map((input) => this.plan(input));
        return {
          kind: 'union',
          inputs,
          output: plan.output,
          streaming: inputs[0].streaming,
          partitions: inputs.reduce((sum, { partitions }) => sum + partitions, 0),
        };
      }
      case 'repartition': {
        const [input, partitions] = [this.plan(plan.input), plan.partitions ?? this.shufflePartitions];
        if (plan.atMost && input.partitions <= partitions) return input;
        if (partitions === 1) return this.inOrder(input);
        return this.exchange(
          input,
          plan.keys.length > 0 ? { kind: 'hash', keys: plan.keys } : { kind: 'roundRobin' },
          partitions,
        );
      }
      case 'watermark':
      case 'late':
      case 'windows':
      case 'generate':
      case 'number':
        return { ...plan, ...adding(plan, this.plan(plan.input)) };
      case 'expand':
        return { ...plan, ...over(this.plan(plan.input)), output: plan.output };
      case 'analytic':
        return this.analytic(plan);
      case 'deduplicate': {
        const [input] = this.shuffle([this.plan(plan.input)], [exprsIn(plan.keys)]);
        return {
          ...plan,
          ...adding(plan, input),
          expiries: plan.expiries ?? [],
          withinWatermark: plan.withinWatermark && input.streaming,
        };
      }
      case 'process':
      case 'transform': {
        const below = this.plan(plan.input);
        const given = plan.kind === 'transform' && plan.name !== 'pipe' ? below : this.inOrder(below);
        const input = plan.kind === 'transform' && plan.exported ? given : this.toDriver(given);
        return { ...plan, ...over(input), output: plan.output, apply: this.functions.push(plan.apply) - 1 };
      }
      case 'invoke': {
        const [{ call, ...udf }, below] = [plan.udf, this.plan(plan.input)];
        return {
          ...plan,
          ...adding(plan, udf.module === undefined ? this.toDriver(below) : below),
          udf,
          apply: this.functions.push(call) - 1,
        };
      }
      case 'alias':
        throw new SluiceError('INTERNAL_ERROR', 'The plan was not lowered.');
      case 'cache':
      case 'broadcast':
        return this.plan(plan.input);
    }
  }

  single(input: Node, routing: Routing): Node {
    return input.partitions === 1 ? input : this.exchange(input, routing, 1);
  }

  /** One partition, in the order of the input's partitions wherever waiting for each in turn cannot deadlock. */
  inOrder(input: Node): Node {
    return this.single(input, { kind: input.streaming || advancesTogether(input) ? 'gather' : 'concatenate' });
  }

  /** Starts a stage for a function that only the calling thread has, so that the steps before it stay on the workers. */
  private toDriver(input: Node): Node {
    const isNeedless = this.threads === 1 || input.kind === 'exchange' || needsDriver(input);
    return isNeedless ? input : this.exchange(input, { kind: 'forward' }, input.partitions);
  }

  private exchange(input: Node, routing: Routing, partitions: number): Node {
    return { kind: 'exchange', id: this.exchangeCount++, ...over(input), routing, partitions };
  }

  private scan(plan: Scan, conditions: readonly Expr[]): Node {
    const { table, output, positions } = plan;
    const pushed = conditions.filter((condition) => scanPredicate(condition, output));
    const predicates = pushed.flatMap((condition) => scanPredicate(condition, output) ?? []);
    const wanted =
      table.parts ?? Math.max(threadsFor(estimateSize(plan), this.settings), this.settings.minScanPartitions);
    const node: ScanNode = {
      kind: 'scan',
      id: this.scans.length,
      format: table.format,
      label: table.label,
      request: { fields: positions.map((position) => table.fields[position]), positions, predicates },
      pushed,
      onDriver: table.onDriver ?? false,
      output,
      streaming: isStreamTable(table),
      partitions: Math.max(1, Math.min(wanted, table.maxParts)),
    };
    this.scans.push({ node, table });
    return node;
  }

  private filter({ input: below, condition }: Filter): Node {
    const input = below.kind === 'scan' ? this.scan(below, conjuncts(condition)) : this.plan(below);
    return { kind: 'filter', ...over(input), condition };
  }

  private project({ input: below, columns }: Project): Node {
    const input = narrowed(this.plan(below), exprsIn(columns));
    const changesNothing =
      columns.length === input.output.length &&
      columns.every(
        ({ attribute, expr }, index) =>
          expr.kind === 'column' && expr.id === attribute.id && expr.id === input.output[index].id,
      );
    if (changesNothing) return input;
    return { kind: 'project', ...over(input), columns, output: attributesOf(columns) };
  }

  private aggregate(plan: Aggregate): Node {
    const { aggregates, sessions, state } = plan;
    const input = narrowed(this.plan(plan.input), exprsIn([...plan.keys, ...aggregates]));
    const whole = { kind: 'aggregate', keys: plan.keys, aggregates, sessions, state, output: outputOf(plan) } as const;
    if (input.partitions === 1 && !input.streaming && !sessions) return { ...over(input), ...whole, phase: 'complete' };
    const keys = attributesOf(plan.keys);
    const states = aggregates.flatMap(({ attribute: { name }, expr }) =>
      functionNamed<'aggregate'>(expr.name)
        .states(callSite(expr, sessionZone(this.settings)))
        .map(({ type }, index) =>
          newAttribute({ name: index === 0 ? name : `${name}_${index}`, type, nullable: true }),
        ),
    );
    const partial: Node = { ...over(input), ...whole, phase: 'partial', output: [...keys, ...states] };
    const [shuffled] = this.shuffle([partial], [keys.slice(sessions ? 2 : 0).map(column)]);
    return { ...over(shuffled), ...whole, phase: 'final' };
  }

  private analytic(plan: Analytic): Node {
    const [all, { partitionBy, orderBy }] = [this.plan(plan.input), plan.calls[0].expr];
    const input: Node = plan.top ? { kind: 'top', ...over(all), ...plan.top, partitionBy, key: orderBy[0] } : all;
    return { ...plan, ...adding(plan, this.shuffle([input], [partitionBy])[0]) };
  }

  /** Brings equal keys of all inputs into the same partition. */
  private shuffle(inputs: readonly Node[], keys: readonly (readonly Expr[])[]): Node[] {
    const toOne =
      this.shufflePartitions === 1 ||
      keys[0].length === 0 ||
      inputs.every(({ partitions, streaming }) => partitions === 1 && !streaming);
    return inputs.map((input, index) =>
      toOne
        ? this.single(input, { kind: 'gather' })
        : this.exchange(input, { kind: 'hash', keys: keys[index] }, this.shufflePartitions),
    );
  }

  private join(plan: Join): Node {
    const { how } = plan;
    const sides = { left: this.plan(plan.left), right: this.plan(plan.right) };
    const keys = joinKeys(plan.condition, sides.left.output, sides.right.output, !plan.expiries);
    const { build, broadcast } = joinSides(plan, keys.leftKeys.length > 0, this.settings, this.threads);
    if (broadcast) {
      const { partitions } = sides[build === 'left' ? 'right' : 'left'];
      const small = sides[build];
      sides[build] =
        partitions === 1
          ? this.single(small, { kind: 'gather' })
          : this.exchange(small, { kind: 'broadcast' }, partitions);
    } else {
      [sides.left, sides.right] = this.shuffle([sides.left, sides.right], [keys.leftKeys, keys.rightKeys]);
    }
    const output = joinOutput(plan, sides.left.output, sides.right.output);
    return {
      kind: 'join',
      ...sides,
      ...keys,
      how,
      build,
      expiries: plan.expiries,
      output,
      streaming: sides.left.streaming || sides.right.streaming,
      partitions: sides.left.partitions,
    };
  }

  private sort(plan: Sort, limit: number): Node {
    const { input: below, keys } = plan;
    const exprs = exprsIn(keys);
    const distinct = isDistinctBy(below, exprs);
    const planned = this.plan(distinct ? below.input : below);
    const rows: Node = distinct && limit === Infinity ? { kind: 'thin', ...over(planned), keys: exprs } : planned;
    const sorted = (input: Node): Node => ({ kind: 'sort', ...over(input), keys, limit, distinct });
    if (plan === this.written && Math.min(this.threads, this.shufflePartitions, rows.partitions) > 1 && keys.length > 0)
      return sorted(this.exchange(rows, { kind: 'range', keys }, this.shufflePartitions));
    // On a stream, each epoch's rows are sorted in one place.
    const input = rows.streaming ? this.inOrder(rows) : rows;
    return this.single(sorted(input), { kind: 'merge', keys });
  }

  /** Each partition stops at the limit, and so does the one that they are brought to. */
  private limit({ input: below, count, offset = 0 }: Limit): Node {
    const limited = (input: Node, skips: boolean): Node => ({
      kind: 'limit',
      ...over(input),
      count: skips ? count : offset + count,
      offset: skips ? offset : 0,
    });
    const input = below.kind === 'sort' ? this.sort(below, offset + count) : this.plan(below);
    if (input.streaming) return input;
    return limited(input.partitions === 1 ? input : this.inOrder(limited(input, false)), true);
  }
}

/**
 * Whether a node's partitions are fed by one exchange as they run. Holding back one of them then stalls that
 * exchange, and with it all the others.
 */
function advancesTogether(node: Node): boolean {
  if (node.kind === 'exchange' && node.routing.kind !== 'forward') return node.partitions > 1;
  if (node.kind === 'sort' || node.kind === 'analytic' || (node.kind === 'aggregate' && node.phase !== 'partial'))
    return false;
  if (node.kind === 'join') return advancesTogether(node.build === 'left' ? node.right : node.left);
  return childrenOf(node).some(advancesTogether);
}

/** Whether a plan keeps the first of the rows of a bounded input that are equal in just these keys. */
function isDistinctBy(plan: Plan, keys: readonly Expr[]): plan is Deduplicate {
  if (plan.kind !== 'deduplicate' || plan.mark || isStreaming(plan)) return false;
  const covers = (some: readonly Expr[], others: readonly Expr[]): boolean =>
    others.every((other) => some.some((expr) => sameExpr(expr, other)));
  return covers(keys, exprsIn(plan.keys)) && covers(exprsIn(plan.keys), keys);
}

function belowProjections(plan: Plan): Plan {
  return plan.kind === 'project' ? belowProjections(plan.input) : plan;
}
