import { type Batch, type Vector, vector } from '../../compute/batch.js';
import { input } from '../../compute/codegen/formula.js';
import { writeWords } from '../../compute/exact.js';
import { bucketRows } from '../../compute/keys/partition.js';
import { takeRows } from '../../compute/take.js';
import { byKey } from '../../operators/exchange.js';
import type { Holding, StateLog, TaskState } from '../../operators/state.js';
import type { PlannedTable } from '../../plan/streaming/state-tables.js';
import { currentRows, type StateChange } from '../../storage/state-log.js';
import { BIGINT } from '../../types/data-type.js';
import type { EpochReport, StreamSpec } from './messages.js';

/** One operator's state in one task: it hands out the stored rows, and gathers the changes of each epoch. */
export class StoredState implements TaskState {
  readonly watermark: number;
  private readonly opened: { readonly table: string; readonly holding: Holding }[] = [];
  private readonly changes: StateChange[] = [];
  private nextId: number;

  constructor(
    private readonly spec: StreamSpec,
    private readonly tables: StreamSpec['tables'],
    private readonly partition: number,
    private readonly partitions: number,
  ) {
    this.watermark = spec.watermark;
    this.nextId = partition;
  }

  open(holding: Holding): StateLog | undefined {
    const { name: table, keyCount, restored } = this.tables[this.opened.length];
    this.opened.push({ table, holding });
    if (restored[this.partition].length > 0) holding.restore(restored[this.partition]);
    const log = (removes: boolean, rows: Batch): void => {
      if (rows.length > 0) this.changes.push({ table, removes, rows });
    };
    if (!this.spec.durable) return undefined;
    return {
      put: (rows) => log(false, rows),
      remove: ({ length, columns }) => log(true, { length, columns: columns.slice(0, keyCount) }),
    };
  }

  newIds(count: number): Vector[] {
    const [runs, rows] = [new Int32Array(2 * count), new Int32Array(2 * count)];
    for (let row = 0; row < count; row++, this.nextId += this.partitions) {
      writeWords(runs, 2 * row, 2, this.spec.firstEpoch);
      writeWords(rows, 2 * row, 2, this.nextId);
    }
    return [vector(BIGINT, count, runs), vector(BIGINT, count, rows)];
  }

  report(snapshot: boolean): EpochReport {
    const changes = this.changes.splice(0);
    const everything = (): StateChange[] =>
      this.opened.flatMap(({ table, holding }) =>
        Array.from(holding.all(), (rows) => ({ table, removes: false, rows })),
      );
    return {
      kind: 'state',
      size: this.opened.reduce((total, { holding }) => total + holding.size, 0),
      wakeAt: Math.min(...this.opened.map(({ holding }) => holding.wakeAt ?? Infinity)),
      changes: snapshot ? everything().filter(({ rows }) => rows.length > 0) : changes,
    };
  }
}

/** Deals a table's stored rows to partitions as the exchange deals new ones, whatever their number was before. */
export function dealState(table: PlannedTable, changes: readonly StateChange[]): Batch[] {
  const [rows, { partitions }] = [currentRows(table, changes), table.node];
  if (partitions === 1) return [rows];
  const keys = table.routedBy.map((index) => input(table.fields[index].type, index));
  const buckets = bucketRows(byKey(keys, partitions)(rows), partitions);
  return Array.from({ length: partitions }, (_, index) =>
    takeRows(rows, buckets.rows.subarray(buckets.starts[index], buckets.starts[index + 1])),
  );
}
