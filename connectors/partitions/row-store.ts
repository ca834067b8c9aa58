// Keeps rows by group until they can be written one group at a time: a few in memory, and the rest in one file.
import { closeSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { Deserializer, Serializer } from 'node:v8';
import { type Batch, byteSize } from '../../src/compute/batch.js';
import { concatRows } from '../../src/compute/concat.js';
import { bucketRows } from '../../src/compute/keys/partition.js';
import { takeRows } from '../../src/compute/take.js';
import { errorAt } from '../../src/errors.js';
import type { Settings } from '../../src/settings.js';
import { withFile } from '../../src/storage/io-error.js';
import type { DataType } from '../../src/types/data-type.js';

/** What the stores of one thread may hold together. Grouping the rows takes as much again. */
const HELD = { bytes: 32 << 20, shareOfBudget: 1 / 8 };
const MAX_HELD_BATCHES = 1024;
const PIECE_ROWS = 1 << 15;

/** Each piece in the file starts with its length and the position of its group's piece before it, as two doubles. */
const HEADER_BYTES = 16;

export class RowStore {
  private static readonly open = new Set<RowStore>();
  private readonly threadBytes: number;
  private held: { batch: Batch; groups: Int32Array }[] = [];
  private heldBytes = 0;
  /** The position of each group's last piece. The file holds the others', so memory does not grow with the rows. */
  private readonly lastPieces: number[] = [];
  private descriptor: number | undefined;
  private end = 0;

  constructor(
    private readonly path: string,
    private readonly types: readonly DataType[],
    { memoryBytes, threads }: Settings,
  ) {
    this.threadBytes = Math.min(HELD.bytes, (memoryBytes / threads) * HELD.shareOfBudget);
    RowStore.open.add(this);
  }

  /** Groups are numbered from 0. `count` is how many there are so far. */
  add(batch: Batch, groups: Int32Array, count: number): void {
    while (this.lastPieces.length < count) this.lastPieces.push(-1);
    this.held.push({ batch, groups });
    this.heldBytes += byteSize(batch) + groups.byteLength;
    if (this.heldBytes * RowStore.open.size < this.threadBytes && this.held.length < MAX_HELD_BATCHES) return;
    const rowsOf = this.takeHeld();
    for (const group of this.lastPieces.keys()) for (const piece of rowsOf(group)) this.append(group, piece);
  }

  /** Gives the rows of any group, in the order of their arrival. Nothing can be added afterwards. */
  drain(): (group: number) => Iterable<Batch> {
    const [heldRows, storedRows] = [this.takeHeld(), this.stored.bind(this)];
    return function* (group) {
      yield* storedRows(group);
      yield* heldRows(group);
    };
  }

  close(): void {
    RowStore.open.delete(this);
    this.held = [];
    if (this.descriptor === undefined) return;
    closeSync(this.descriptor);
    this.descriptor = undefined;
    rmSync(this.path, { force: true });
  }

  private takeHeld(): (group: number) => Iterable<Batch> {
    const { held } = this;
    [this.held, this.heldBytes] = [[], 0];
    if (held.length === 0) return () => [];
    const all = concatRows(
      this.types,
      held.map(({ batch }) => batch),
    );
    const groupOfRow = new Int32Array(all.length);
    let filled = 0;
    for (const { groups } of held) {
      groupOfRow.set(groups, filled);
      filled += groups.length;
    }
    const { rows, starts } = bucketRows(groupOfRow, this.lastPieces.length);
    return function* (group) {
      for (let at = starts[group]; at < starts[group + 1]; at += PIECE_ROWS)
        yield takeRows(all, rows.subarray(at, Math.min(at + PIECE_ROWS, starts[group + 1])));
    };
  }

  private append(group: number, piece: Batch): void {
    const serializer = new Serializer();
    serializer.writeHeader();
    serializer.writeValue(piece);
    const body = serializer.releaseBuffer();
    const header = new Uint8Array(Float64Array.of(body.length, this.lastPieces[group]).buffer);
    this.lastPieces[group] = this.end;
    withFile(this.path, () => {
      this.descriptor ??= openSync(this.path, 'wx+');
      for (const bytes of [header, body])
        for (let done = 0; done < bytes.length;) done += writeSync(this.descriptor, bytes, done);
    });
    this.end += HEADER_BYTES + body.length;
  }

  private *stored(group: number): Generator<Batch> {
    const places: [position: number, length: number][] = [];
    for (let position = this.lastPieces[group]; position >= 0;) {
      const [length, previous] = new Float64Array(this.read(position, HEADER_BYTES).buffer);
      places.push([position + HEADER_BYTES, length]);
      position = previous;
    }
    for (const [position, length] of places.reverse()) {
      const deserializer = new Deserializer(this.read(position, length));
      deserializer.readHeader();
      yield deserializer.readValue() as Batch;
    }
  }

  private read(position: number, length: number): Uint8Array {
    const [bytes, file] = [new Uint8Array(length), this.path];
    for (let done = 0; done < length;) {
      const count = withFile(file, () => readSync(this.descriptor ?? -1, bytes, done, length - done, position + done));
      if (count === 0) throw errorAt('TRUNCATED_FILE', { file }, 'this working file has been cut short. Write again.');
      done += count;
    }
    return bytes;
  }
}
