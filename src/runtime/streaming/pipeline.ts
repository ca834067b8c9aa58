// A stream that is set up to run: its checkpoint recovered, its sources and sinks open, and its tasks waiting. It runs
// one epoch at a time, in the order that makes each take effect exactly once:
//
//   log the plan -> run it -> store the state -> commit the sinks -> log the commit

import type { Batch, Vector } from '../../compute/batch.js';
import { type Datum, vectorOf } from '../../compute/datum.js';
import { exact } from '../../compute/exact.js';
import type { Connectors } from '../../plan/connector.js';
import type { PhysicalPlan } from '../../plan/physical/planner.js';
import { sessionZone, type Settings } from '../../settings.js';
import { type EpochPlan, type Positions, watermarkOf } from '../../storage/checkpoint.js';
import type { BatchSort } from '../../storage/state-log.js';
import { type Field, TIMESTAMP } from '../../types/data-type.js';
import { Query } from '../query.js';
import { Inputs } from './inputs.js';
import { Journal } from './journal.js';
import type { EpochReport, StreamSpec } from './messages.js';
import { Outputs, type Role } from './outputs.js';
import type { Recovery } from './recovery.js';
import { WatermarkKeeper } from './watermark.js';

export interface Engine {
  readonly connectors: Connectors;
  readonly sort: BatchSort;
  /** Starts a plan's tasks. */
  launch(plan: PhysicalPlan, stream: StreamSpec): Promise<Query>;
}

export interface EpochCounts {
  readonly rowsRead: number;
  readonly rowsWritten: number;
  readonly lateRows: number;
  readonly badRows: number;
  readonly stateRows: number;
  readonly bytesSpilled: number;
}

interface Parts {
  readonly id: string;
  readonly connectors: Connectors;
  readonly settings: Settings;
  readonly query: Query;
  readonly inputs: Inputs;
  readonly outputs: Outputs;
  readonly journal: Journal | undefined;
  readonly keeper: WatermarkKeeper;
  readonly reportCount: number;
  /** Whether any operator acts on the watermark, and whether any holds rows back until the end of time. */
  readonly usesWatermark: boolean;
  readonly holdsOutput: boolean;
  readonly recovery: Recovery;
  readonly start: Positions;
  /** Goes back to the checkpoint, with new tasks and sinks. The sources stay open, and still have what is not committed. */
  reopen(): Promise<Pipeline>;
}

export class Pipeline {
  last: EpochPlan | undefined;
  /** When a timer on the clock is due. Restored ones are unknown until an epoch has run. */
  wakeAt: number;
  private readonly encoders = new Map<string, (batch: Batch) => Vector>();

  constructor(readonly parts: Parts) {
    this.last = parts.recovery.chain.at(-1)?.plan;
    this.wakeAt = this.last && parts.holdsOutput ? 0 : Infinity;
  }

  get positions(): Positions {
    return this.last?.positions ?? this.parts.start;
  }

  /** An epoch that was committed before is run only to make its state again. */
  async run(plan: EpochPlan, committed: boolean = false): Promise<EpochCounts> {
    const { query, inputs, outputs, journal, keeper } = this.parts;
    const { epoch, clock } = plan;
    const spilledBefore = query.bytesSpilled;
    const write = async (role: Role, batch: Batch): Promise<void> =>
      committed ? undefined : outputs.write(role, batch, epoch);
    const snapshot = journal?.wantsSnapshot(epoch) ?? false;
    const barrier = { kind: 'barrier', epoch, clock, snapshot } as const;
    for (const { scan, parts } of await inputs.split(this.positions, plan.positions)) {
      parts.forEach((part, partition) => query.order(scan, partition, { part, watermark: watermarkOf(plan), barrier }));
    }

    let rowsWritten = 0;
    for (let batch = await query.next(); batch; batch = await query.next()) {
      rowsWritten += batch.length;
      await write('output', batch);
    }
    const reports = await query.reports(this.parts.reportCount);
    const of = <Kind extends EpochReport['kind']>(kind: Kind): Extract<EpochReport, { kind: Kind }>[] =>
      reports.filter((report): report is Extract<EpochReport, { kind: Kind }> => report.kind === kind);
    const scans = of('scan').filter(({ scan }) => inputs.countedScans.includes(scan));
    const bad = scans.flatMap((report) => report.bad);
    for (const rows of bad) await write('bad', rows);
    for (const { fields, rows } of of('late'))
      if (fields.length > 0) for (const batch of rows) await write('late', this.lateRows(fields, batch));
    keeper.update(of('time').map(({ clocks }) => clocks));

    const changes = { parts: of('state').flatMap(({ parts }) => parts), rest: of('state').flatMap(({ rest }) => rest) };
    journal?.logState({ plan, clocks: keeper.clocks, sinks: outputs.pending(epoch) }, changes, snapshot);
    if (!committed) await outputs.commit(epoch);
    journal?.logCommit(plan);
    inputs.committed(plan.positions);
    this.last = plan;
    this.wakeAt = Math.min(...of('state').map(({ wakeAt }) => wakeAt));

    const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);
    return {
      rowsRead: sum(scans.map(({ rows }) => rows)),
      rowsWritten: committed ? 0 : rowsWritten,
      lateRows: sum(of('late').map(({ count }) => count)),
      badRows: sum(bad.map(({ length }) => length)),
      stateRows: sum(of('state').map(({ size }) => size)),
      bytesSpilled: query.bytesSpilled - spilledBefore,
    };
  }

  private lateRows(fields: readonly Field[], rows: Batch): Batch {
    const { connectors, settings } = this.parts;
    const key = JSON.stringify(fields);
    const encode = this.encoders.get(key) ?? connectors.jsonEncoder(fields, sessionZone(settings));
    this.encoders.set(key, encode);
    const watermark = watermarkOf(this.last);
    const watermarks = Array<Datum>(rows.length).fill(Number.isFinite(watermark) ? exact(BigInt(watermark)) : null);
    return { length: rows.length, columns: [encode(rows), vectorOf(TIMESTAMP, watermarks)] };
  }
}
