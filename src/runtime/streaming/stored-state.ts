import { type Batch, byteSize, type Vector, vector } from '../../compute/batch.js';
import { input } from '../../compute/codegen/formula.js';
import { writeWords } from '../../compute/exact.js';
import { byKey } from '../../operators/exchange.js';
import type { Contents, OpenTable, StateLog, TaskState } from '../../operators/state.js';
import type { PlannedTable } from '../../plan/streaming/state-tables.js';
import { type Changes, Checkpoint } from '../../storage/checkpoint.js';
import { Shelf, type Shelved, unshelved } from '../../storage/shelf.js';
import type { Block } from '../../storage/spill-file.js';
import type { StateChange } from '../../storage/state-log.js';
import { BIGINT } from '../../types/data-type.js';
import type { EpochReport, StreamSpec } from './messages.js';

/** One operator's state in one task: it hands out the stored rows, and gathers the changes of each epoch. */
export class StoredState implements TaskState {
  readonly watermark: number;
  private readonly opened: { readonly table: string; readonly contents: Contents }[] = [];
  private parts: string[] = [];
  private rest: StateChange[] = [];
  private restBytes = 0;
  private epoch: number;
  private nextId: number;

  constructor(
    private readonly spec: StreamSpec,
    private readonly tables: StreamSpec['tables'],
    private readonly partition: number,
    private readonly partitions: number,
    /** More changes than this are written here, and not sent to the driver. */
    private readonly partBytes: number,
  ) {
    this.epoch = spec.firstEpoch;
    this.watermark = spec.watermark;
    this.nextId = partition;
  }

  open(contents: Contents): OpenTable {
    const { name: table, keyCount, restored } = this.tables[this.opened.length];
    this.opened.push({ table, contents });
    const log: StateLog = {
      put: (rows) => this.log({ table, removes: false, rows }),
      remove: ({ length, columns }) =>
        this.log({ table, removes: true, rows: { length, columns: columns.slice(0, keyCount) } }),
    };
    return { restored: unshelved(restored[this.partition]), log: this.spec.checkpoint === undefined ? undefined : log };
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
    if (snapshot) {
      this.takeChanges();
      for (const { table, contents } of this.opened)
        for (const rows of contents.all()) this.log({ table, removes: false, rows });
    }
    this.epoch++;
    return {
      kind: 'state',
      size: this.opened.reduce((total, { contents }) => total + contents.size, 0),
      wakeAt: Math.min(...this.opened.map(({ contents }) => contents.wakeAt ?? Infinity)),
      ...this.takeChanges(),
    };
  }

  private log(change: StateChange): void {
    if (change.rows.length === 0) return;
    this.rest.push(change);
    this.restBytes += byteSize(change.rows);
    if (this.restBytes <= this.partBytes) return;
    this.parts.push(new Checkpoint(this.spec.checkpoint as string).writePart(this.epoch, this.rest));
    [this.rest, this.restBytes] = [[], 0];
  }

  private takeChanges(): Changes {
    const { parts, rest } = this;
    [this.parts, this.rest, this.restBytes] = [[], [], 0];
    return { parts, rest };
  }
}

/** Deals a table's stored rows to partitions as the exchange deals new ones, whatever their number was before. */
export async function dealState(
  { fields, routedBy, node }: PlannedTable,
  batches: AsyncIterable<Batch>,
  shelf: Shelf,
): Promise<Shelved[]> {
  const { partitions } = node;
  const sharesOf = byKey(
    routedBy.map((index) => input(fields[index].type, index)),
    partitions,
  );
  const dealt = Array.from({ length: partitions }, (): (Batch | Block)[] => []);
  for await (const batch of batches) {
    sharesOf(batch).forEach((share, index) => share && dealt[index].push(shelf.put(share)));
  }
  return dealt.map((items) => ({ items, descriptor: shelf.descriptor, types: fields.map(({ type }) => type) }));
}
