// Wires the tasks of a query that belong on this thread: one RxJS chain each, from sources and exchanges to an
// exchange or, on the driver, to the result.
import { concatMap, defer, finalize, identity, merge, tap } from 'rxjs';
import { ReusedMemory } from '../compute/batch-memory.js';
import type { UserCode } from '../compute/user-code.js';
import { alignNumbered } from '../operators/by-range.js';
import { receive } from '../operators/channel.js';
import { fromBatches, lendMemory, ownBuffers } from '../operators/emit.js';
import { align, byKey, concatenate, exchange, type Partitioner } from '../operators/exchange.js';
import { inTurn } from '../operators/in-turn.js';
import { mergeSorted } from '../operators/merge-sorted.js';
import { addTo, BYTES, onOwnTime } from '../operators/meter.js';
import { numberRows } from '../operators/number-rows.js';
import { NO_STATE, type TaskState } from '../operators/state.js';
import type { Stream } from '../operators/stream.js';
import { write } from '../operators/write.js';
import type { Connectors } from '../plan/connector.js';
import { lendersIn, probeOf } from '../plan/physical/borrowing.js';
import type { ExchangeNode, Node, ScanNode } from '../plan/physical/node.js';
import { type Stage, stageFeeding, type Target } from '../plan/physical/stages.js';
import { sessionZone } from '../settings.js';
import { bindAll, compileJoin, compileOperator, compileStateful, orderingOf } from './compile-node.js';
import { compileUserCode } from './compile-user-code.js';
import { addMalformed } from './malformed-rows.js';
import { memoryOf } from './memory-budget.js';
import { Meters } from './meters.js';
import type { PostOffice } from './post-office.js';
import { hostOf, type QuerySpec, type ReadCounts } from './protocol.js';
import { rangeSenders } from './range-senders.js';
import { EpochTasks } from './streaming/epoch-tasks.js';

/** A node's output, by partition. */
type Pipeline = (partition: number) => Stream;

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

export interface Host {
  readonly post: PostOffice;
  readonly connectors: Connectors;
  /** The user's functions in the plan, which only the driver has. */
  readonly functions?: readonly UserCode[];
}

/** Runs this host's tasks while subscribed to, adding what they read to `counts`. Only the driver's stream emits. */
export function runTasks(spec: QuerySpec, host: Host, counts: ReadCounts): Stream {
  return defer(() => {
    host.post.open(spec.id);
    const wiring = new Wiring(spec, host, counts);
    return merge(...spec.stages.flatMap((stage) => wiring.tasksOf(stage)));
  }).pipe(finalize(() => host.post.close(spec.id)));
}

class Wiring {
  private readonly epochs: EpochTasks | undefined;
  private readonly lenders: ReadonlySet<Node>;
  private readonly meters: Meters | undefined;

  constructor(
    private readonly spec: QuerySpec,
    private readonly host: Host,
    private readonly counts: ReadCounts,
  ) {
    this.epochs = spec.stream && new EpochTasks(spec, spec.stream, host);
    this.lenders = lendersIn(spec.stages);
    this.meters = spec.readings && new Meters(spec.stages, spec.readings);
  }

  tasksOf(stage: Stage): Stream[] {
    const tasks = range(stage.root.partitions).filter((task) => hostOf(this.spec, stage, task) === this.host.post.host);
    if (tasks.length === 0) return [];
    const pipeline = this.pipeline(stage.root);
    return tasks.map(stage.target ? this.measured(stage, this.sending(pipeline, stage.target)) : pipeline);
  }

  private measured(step: Node | Stage, pipeline: Pipeline): Pipeline {
    const { meters } = this;
    return meters ? (partition) => pipeline(partition).pipe(meters.measuring(step, partition)) : pipeline;
  }

  private pipeline(node: Node): Pipeline {
    return this.measured(node, this.operator(node));
  }

  private operator(node: Node): Pipeline {
    const [{ settings }, memory] = [this.spec, memoryOf(this.spec.budget)];
    switch (node.kind) {
      case 'scan':
        return (partition) =>
          node.streaming && this.epochs ? this.epochs.scan(node, partition) : this.scan(node, partition);
      case 'watermark':
      case 'late': {
        // The planner leaves these only in streams.
        const epochs = this.epochs as EpochTasks;
        const [input, operator] = [
          this.pipeline(node.input),
          node.kind === 'late' ? epochs.dropLate(node) : epochs.trackTime(node),
        ];
        return (partition) => input(partition).pipe(operator());
      }
      case 'aggregate':
      case 'deduplicate':
      case 'process': {
        const [input, operator] = [
          this.pipeline(node.input),
          compileStateful(node, settings, memory, this.host.functions ?? []),
        ];
        return (partition) => this.withState(node, partition, (state) => input(partition).pipe(operator(state)));
      }
      case 'number': {
        const input = this.pipeline(node.input);
        return (partition) => input(partition).pipe(numberRows(partition));
      }
      case 'exchange':
        return this.receiving(node);
      case 'join': {
        const [left, right, join] = [
          this.pipeline(node.left),
          this.pipeline(node.right),
          compileJoin(node, settings, memory, this.epochs?.isTimedAfter(node) ?? false),
        ];
        const copies = this.lenders.has(probeOf(node)) && !this.lenders.has(node);
        return (partition) =>
          this.withState(node, partition, (state) => join(state, left(partition), right(partition))).pipe(
            copies ? ownBuffers : identity,
          );
      }
      case 'union': {
        const partitions = node.inputs.flatMap((input) => {
          const pipeline = this.pipeline(input);
          return range(input.partitions).map((partition) => () => pipeline(partition));
        });
        return (partition) => partitions[partition]();
      }
      case 'write': {
        const input = this.pipeline(node.input);
        const sink = this.host.connectors.sink(node.format);
        return (partition) =>
          input(partition).pipe(write(async () => (await sink).writer(node.handle, partition, settings)));
      }
      default: {
        const [input, operator] = [
          this.pipeline(node.input),
          node.kind === 'invoke' || node.kind === 'transform'
            ? compileUserCode(node, settings, this.host.functions ?? [])
            : compileOperator(node, settings, memory, this.lenders),
        ];
        return (partition) => input(partition).pipe(operator);
      }
    }
  }

  private withState(node: Node, partition: number, run: (state: TaskState) => Stream): Stream {
    return this.epochs ? this.epochs.withState(node, partition, run) : run(NO_STATE);
  }

  private scan(node: ScanNode, partition: number): Stream {
    const [{ id, format, request }, { counts, spec }] = [node, this];
    const meter = this.meters?.of(node, partition);
    const context = {
      settings: spec.settings,
      memory: this.lenders.has(node) ? new ReusedMemory() : undefined,
      advance: (bytes: number): void => {
        counts.bytes += bytes;
        addTo(meter, BYTES, bytes);
      },
      countMalformed: (rows: number, outcome: string, example: string): void =>
        void (counts.malformed = addMalformed(counts.malformed, { rows, outcome, example })),
    };
    return defer(() => this.host.connectors.source(format)).pipe(
      onOwnTime,
      concatMap((source) => fromBatches(() => source.read(spec.parts[id][partition], request, context))),
      tap(({ element }) => (counts.rows += element.kind === 'batch' ? element.batch.length : 0)),
    );
  }

  private sending(pipeline: Pipeline, { exchange: node, stage, firstTask }: Target): Pipeline {
    const { spec } = this;
    const { routing, partitions } = node;
    const receivers = spec.stages[stage];
    const keyed =
      routing.kind === 'hash' ? byKey(bindAll(routing.keys, node, sessionZone(spec.settings)), partitions) : undefined;
    const ranged = routing.kind === 'range' ? rangeSenders(node, routing.keys, spec, this.host.post) : undefined;
    const windowBytes =
      spec.keepsAll && receivers.root.kind === 'exchange' && !receivers.target
        ? spec.budget.bytes / 4 / node.input.partitions
        : spec.budget.windowBytes / partitions;
    return (sender) => {
      const ports = (routing.kind === 'forward' ? [sender] : range(partitions)).map((receiver) =>
        this.host.post.senderPort(
          spec.id,
          channelName(node, sender, receiver),
          hostOf(spec, receivers, firstTask + receiver),
        ),
      );
      if (ranged) {
        const { hold, partitioner } = ranged(sender);
        return pipeline(sender).pipe(hold, exchange(ports, windowBytes, partitioner));
      }
      const partitioner: Partitioner | undefined = routing.kind === 'roundRobin' ? inTurn(partitions, sender) : keyed;
      return pipeline(sender).pipe(exchange(ports, windowBytes, partitioner));
    };
  }

  private receiving(node: ExchangeNode): Pipeline {
    const { spec } = this;
    const { routing } = node;
    const senders = stageFeeding(node, spec.stages);
    const inOrder = routing.kind === 'merge' && orderingOf(routing.keys, node, sessionZone(spec.settings));
    const combine = inOrder
      ? mergeSorted(
          { ...inOrder, distinct: node.input.kind === 'sort' && node.input.distinct },
          spec.settings.batchRows,
        )
      : routing.kind === 'concatenate'
        ? concatenate
        : routing.kind === 'range'
          ? alignNumbered
          : align;
    return (receiver) =>
      combine(
        (routing.kind === 'forward' ? [receiver] : range(node.input.partitions)).map((sender) =>
          receive(
            this.host.post.receiverPort(spec.id, channelName(node, sender, receiver), hostOf(spec, senders, sender)),
          ).pipe(routing.kind === 'hash' && this.lenders.has(node) ? lendMemory : identity),
        ),
      );
  }
}

function channelName({ id }: ExchangeNode, sender: number, receiver: number): string {
  return `${id}:${sender}:${receiver}`;
}
