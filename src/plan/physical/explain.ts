// Prints a physical plan, stage by stage. Within a stage, rows flow from the indented lines up.
import type { Zone } from '../../compute/time/zone.js';
import { counted } from '../../figures.js';
import { formatDuration } from '../../types/duration.js';
import { display, displayOrder } from '../display.js';
import { conjuncts, type Expr, exprsIn, type Named, type SortKey } from '../expression.js';
import { describeBound } from '../streaming/bound.js';
import type { Node, Routing } from './node.js';
import type { PhysicalPlan } from './planner.js';
import { cutStages, type Stage, stageFeeding, type Target } from './stages.js';
import { listSteps, type Step } from './steps.js';

export function explainPlan({ root, threads }: PhysicalPlan, zone: Zone): string {
  const stages = cutStages(root);
  const printer = new Printer(stages, zone);
  const lines = listSteps(stages).flatMap((step) => {
    const { stage, depth, partitions } = step;
    const line = '  '.repeat(depth + 1) + printer.step(step);
    return depth > 0 ? [line] : [stageHeading(stage.id + 1, partitions, describePlace(stage, threads)), line];
  });
  return lines.join('\n');
}

export function stageHeading(number: number, partitions: number, place: string): string {
  return `Stage ${number}: ${counted(partitions, 'partition')} on ${place}`;
}

export function describePlace({ onDriver }: Stage, threads: number): string {
  return !onDriver && threads > 1 ? `${threads} workers` : 'the calling thread';
}

export class Printer {
  constructor(
    private readonly stages: readonly Stage[],
    private readonly zone: Zone,
  ) {}

  step({ node, stage }: Step): string {
    if (node) return this.line(node);
    const { exchange, stage: receiver } = stage.target as Target;
    return `Exchange ${this.routing(exchange.routing)} to ${counted(exchange.partitions, 'partition')} of stage ${receiver + 1}`;
  }

  private routing(routing: Routing): string {
    if (routing.kind === 'hash') return `hash [${this.exprs(routing.keys)}]`;
    if (routing.kind === 'merge' || routing.kind === 'range') return `${routing.kind} [${this.order(routing.keys)}]`;
    return routing.kind === 'roundRobin' ? 'round-robin' : routing.kind;
  }

  private line(node: Node): string {
    switch (node.kind) {
      case 'scan': {
        const pushed = node.pushed.length > 0 ? ` pushed [${this.exprs(node.pushed)}]` : '';
        return `Scan ${node.format} ${node.label} [${node.output.map(({ name }) => name).join(', ')}]${pushed}`;
      }
      case 'filter':
        return `Filter ${this.exprs([node.condition])}`;
      case 'project':
        return `Project [${this.columns(node.columns)}]`;
      case 'aggregate': {
        const name = node.sessions && node.phase === 'final' ? 'MergeSessions' : `HashAggregate ${node.phase}`;
        return `${name} by [${this.columns(node.keys)}] [${this.exprs(node.aggregates.map(({ expr }) => expr))}]`;
      }
      case 'watermark':
        return `Watermark ${node.time.name} - ${formatDuration(node.delay)}`;
      case 'windows':
        return `Expand ${node.start.name}`;
      case 'late':
        return `DropLate [${node.expiries.map(({ time, bound }) => `${this.exprs([time])} < ${describeBound(bound)}`).join(', ')}]`;
      case 'deduplicate':
        return `${node.mark ? 'MarkFirst' : 'Deduplicate'} [${this.columns(node.keys)}]`;
      case 'process':
        return `ProcessWithState by [${this.exprs(node.keys)}]`;
      case 'join': {
        const keys = node.leftKeys.map(
          (key, index) =>
            `${this.exprs([key])} ${node.nullSafe[index] ? '<=>' : '='} ${this.exprs([node.rightKeys[index]])}`,
        );
        const residual = node.residual ? ` where ${this.exprs([node.residual])}` : '';
        const join = `Join ${node.how} on [${keys.join(', ')}]${residual}`;
        return node.expiries ? `Stream${join}` : `Hash${join} build ${node.build}`;
      }
      case 'union':
        return 'Union';
      case 'sort':
        return `Sort${node.distinct ? ' distinct' : ''} [${this.order(node.keys)}]${Number.isFinite(node.limit) ? ` top ${node.limit}` : ''}`;
      case 'thin':
        return `Deduplicate partial [${this.exprs(node.keys)}]`;
      case 'top':
        return `WindowGroupLimit ${node.count} by [${this.exprs(node.partitionBy)}] [${this.order([node.key])}]`;
      case 'limit':
        return `Limit ${node.count}${node.offset > 0 ? ` after ${node.offset}` : ''}`;
      case 'expand':
        return `Expand ${node.projections.map((exprs) => `[${this.exprs(exprs)}]`).join(', ')}`;
      case 'generate':
        return `Generate ${this.exprs([node.collection])}`;
      case 'analytic':
        return `Window [${this.exprs(exprsIn(node.calls))}]`;
      case 'number':
        return 'NumberRows';
      case 'invoke': {
        const guard = conjuncts(node.guard).length > 0 ? ` where ${this.exprs([node.guard])}` : '';
        const place =
          node.udf.module === undefined
            ? 'on the calling thread, since it has no module'
            : `loaded from ${node.udf.module}`;
        return `UDF ${node.udf.name}(${this.exprs(node.args)})${guard}, ${place}`;
      }
      case 'transform':
        return `${node.name[0].toUpperCase()}${node.name.slice(1)}${node.exported ? ` ${node.exported.name}, loaded from ${node.exported.module}` : ''}`;
      case 'exchange':
        return `Receive from stage ${stageFeeding(node, this.stages).id + 1}`;
      case 'write':
        return `Write ${node.format}`;
    }
  }

  private exprs(exprs: readonly Expr[]): string {
    return exprs.map((expr) => display(expr, this.zone, 'plan')).join(', ');
  }

  private columns(columns: readonly Named[]): string {
    const texts = columns.map(({ attribute: { name }, expr }) => {
      const text = this.exprs([expr]);
      return text === name ? text : `${text} AS ${name}`;
    });
    return texts.join(', ');
  }

  private order(keys: readonly SortKey[]): string {
    return displayOrder(keys, this.zone, 'plan');
  }
}
