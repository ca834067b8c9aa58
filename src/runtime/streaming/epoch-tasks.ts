// The parts of a stream's tasks that take orders from the driver, or report to it.

import { concatMap, defer, finalize, map, pipe, tap } from 'rxjs';
import { type Batch, selectColumns } from '../../compute/batch.js';
import { dropLate } from '../../operators/drop-late.js';
import { emit } from '../../operators/emit.js';
import { onOwnTime } from '../../operators/meter.js';
import { NO_STATE, type TaskState } from '../../operators/state.js';
import { type Barrier, batchElement, type Element, type Operator, type Stream } from '../../operators/stream.js';
import { advanceClock, NO_TIME, type PartitionClock, trackTime } from '../../operators/track-time.js';
import { bind, positionOf } from '../../plan/bind.js';
import { column } from '../../plan/expression.js';
import { allNodes, type LateNode, type Node, type ScanNode, type WatermarkNode } from '../../plan/physical/node.js';
import type { PartReader } from '../../plan/stream-connector.js';
import { sessionZone } from '../../settings.js';
import { deadlinesOf } from '../compile-node.js';
import { DRIVER, type QuerySpec } from '../protocol.js';
import type { Host } from '../tasks.js';
import { type EpochOrder, type EpochReport, orderMailbox, REPORT_MAILBOX, type StreamSpec } from './messages.js';
import { StoredState } from './stored-state.js';
import { clockName, originOf } from './watermark.js';

export class EpochTasks {
  constructor(
    private readonly query: QuerySpec,
    private readonly spec: StreamSpec,
    private readonly host: Host,
  ) {}

  /** Reads an epoch whenever it is told to. The driver gives the next order only when the last epoch is done. */
  scan({ id, format, request }: ScanNode, partition: number): Stream {
    const { settings } = this.query;
    const source = this.spec.sources[id] ?? '';
    const orders = this.host.post.inbox<EpochOrder>(this.query.id, orderMailbox(id, partition));
    const bad: Batch[] = [];
    const reject = this.spec.keepsBadRows ? (rows: Batch): void => void bad.push(rows) : undefined;
    const report = (rows: number): void => this.report({ kind: 'scan', scan: id, rows, bad: bad.splice(0) });

    async function* epoch(reader: PartReader, { part, watermark, barrier }: EpochOrder): AsyncGenerator<Element> {
      let rows = 0;
      for await (const { partition: name, batch } of reader.read(part)) {
        rows += batch.length;
        if (batch.length > 0) yield batchElement(batch, originOf(source, name));
      }
      report(rows);
      yield* [{ kind: 'watermark', time: watermark } as const, barrier];
    }

    return defer(() => this.host.connectors.streamSource(format)).pipe(
      onOwnTime,
      map((connector) => connector.reader(request, { settings, reject })),
      concatMap((reader) =>
        orders.pipe(
          onOwnTime,
          concatMap((order) => emit(epoch(reader, order))),
          finalize(() => reader.close?.()),
        ),
      ),
    );
  }

  trackTime({ time, delay, input }: WatermarkNode): () => Operator {
    const track = trackTime(bind(column(time), input.output, sessionZone(this.query.settings)));
    return () => {
      const clocks = new Map(Object.entries(this.spec.clocks));
      let changed: Record<string, PartitionClock> = {};
      const onTimes = (origin: string, times: Float64Array): void => {
        const name = clockName(time.name, origin);
        changed[name] = advanceClock(
          clocks.get(name) ?? NO_TIME,
          times,
          this.spec.maxTimeJump + delay,
          Date.now() * 1000,
        );
        clocks.set(name, changed[name]);
      };
      const report = (): EpochReport => {
        const seen = changed;
        changed = {};
        return { kind: 'time', clocks: seen };
      };
      return pipe(track(onTimes), this.reporting(report));
    };
  }

  dropLate({ expiries, counts, reported, input }: LateNode): () => Operator {
    const zone = sessionZone(this.query.settings);
    const drop = dropLate({
      deadlines: deadlinesOf(expiries, input, zone),
      counts: counts && bind(counts, input.output, zone),
    });
    const positions = reported.map((attribute) => positionOf(attribute, input.output));
    return () => {
      const late: Batch[] = [];
      const report = (): EpochReport => {
        const count = late.reduce((total, { length }) => total + length, 0);
        return { kind: 'late', count, fields: reported, rows: late.splice(0) };
      };
      return pipe(
        drop(this.spec.watermark, (rows) => late.push(selectColumns(rows, positions))),
        this.reporting(report),
      );
    };
  }

  /** Whether a node's rows have their event time followed further on, which is done by `origin`. */
  isTimedAfter(node: Node): boolean {
    const { root } = this.query.stages[this.query.stages.length - 1];
    return allNodes(root).some((later) => later.kind === 'watermark' && allNodes(later).includes(node));
  }

  /** Runs a node with its stored state, if it has any. */
  withState(node: Node, partition: number, run: (state: TaskState) => Stream): Stream {
    const tables = this.spec.tables.filter((table) => table.node === node);
    if (tables.length === 0) return run(NO_STATE);
    const state = new StoredState(this.spec, tables, partition, node.partitions, this.query.budget.windowBytes);
    return run(state).pipe(this.reporting(({ snapshot = false }) => state.report(snapshot)));
  }

  private reporting(report: (barrier: Barrier) => EpochReport): Operator {
    return tap(({ element }) => element.kind === 'barrier' && this.report(report(element)));
  }

  private report(report: EpochReport): void {
    this.host.post.send(DRIVER, this.query.id, REPORT_MAILBOX, report);
  }
}
