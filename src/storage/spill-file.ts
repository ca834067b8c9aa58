// Batches in a temporary file. The file loses its name as soon as it is open, so the system frees it however the
// process ends, and nobody else can read it.
import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { BatchMemory } from '../compute/batch-memory.js';
import { allocate, type Batch, bytesOf, layoutOf, type Values, type Vector, vector } from '../compute/batch.js';
import { grown } from '../compute/grow.js';
import { SluiceError } from '../errors.js';
import { type DataType, elementType, isCollection } from '../types/data-type.js';
import { withFile } from './io-error.js';

/** Where a batch is. Any thread of the process can read it with the file's descriptor. */
export interface Block {
  readonly position: number;
  readonly rows: number;
  /** For each vector, depth first: its length, and the bytes of its validity, values and offsets, or -1 for none. */
  readonly sizes: Int32Array;
}

const [NO_BYTES, NO_WORDS] = [new Uint8Array(0), new Int32Array(0)];

const padded = (bytes: number): number => Math.ceil(Math.max(bytes, 0) / 8) * 8;

/** Names the folder, and the setting that chooses another. */
function inFolder<Result>(folder: string, operation: () => Result): Result {
  try {
    return withFile(folder, operation);
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    const advice =
      'Rows that do not fit in memory go there: set spark.local.dir to another folder, or raise sluice.memory.';
    throw new SluiceError('IO_FAILED', `${error.message} ${advice}`, { place: error.place });
  }
}

/** Blocks are put together here, since one write is much faster than one for each buffer. */
let staged = new Uint8Array(0);

export class SpillFile {
  readonly descriptor: number;
  size = 0;
  private isOpen = true;

  constructor(private readonly folder: string) {
    const path = join(folder, `sluice-spill-${randomUUID()}`);
    this.descriptor = inFolder(folder, () => {
      mkdirSync(folder, { recursive: true });
      const descriptor = openSync(path, 'wx+', 0o600);
      unlinkSync(path);
      return descriptor;
    });
  }

  append(batch: Batch): Block {
    this.checkOpen();
    const sizes: number[] = [];
    let end = 0;
    const stage = ({ length, validity, values, offsets, children = [] }: Vector): void => {
      sizes.push(length);
      for (const buffer of [validity, values, offsets]) {
        sizes.push(buffer?.byteLength ?? -1);
        if (!buffer) continue;
        staged = grown(staged, end + padded(buffer.byteLength));
        staged.set(bytesOf(buffer), end);
        end += padded(buffer.byteLength);
      }
      children.forEach(stage);
    };
    batch.columns.forEach(stage);
    const position = this.size;
    inFolder(this.folder, () => {
      for (let done = 0; done < end;) done += writeSync(this.descriptor, staged, done, end - done, position + done);
    });
    this.size += end;
    return { position, rows: batch.length, sizes: Int32Array.from(sizes) };
  }

  read(block: Block, types: readonly DataType[]): Batch {
    this.checkOpen();
    return inFolder(this.folder, () => readBlock(this.descriptor, block, types));
  }

  close(): void {
    if (this.isOpen) closeSync(this.descriptor);
    this.isOpen = false;
  }

  /** The number of a closed descriptor may be another file's by now. */
  private checkOpen(): void {
    if (!this.isOpen) throw new SluiceError('CANCELLED', 'The query was cancelled.');
  }
}

export function blockBytes({ sizes }: Block): number {
  return sizes.reduce((total, size, index) => total + (index % 4 === 0 ? 0 : padded(size)), 0);
}

/** The vectors share one buffer. */
export function readBlock(descriptor: number, block: Block, types: readonly DataType[], memory?: BatchMemory): Batch {
  const bytes = memory
    ? (memory.allocate('int8', blockBytes(block)) as Int8Array)
    : Buffer.allocUnsafeSlow(blockBytes(block));
  for (let done = 0, count; done < bytes.length; done += count) {
    count = readSync(descriptor, bytes, done, bytes.length - done, block.position + done);
    if (count === 0)
      throw new SluiceError('IO_FAILED', 'A temporary file is shorter than what was written to it. Check the disk.');
  }
  let [next, start] = [0, 0];
  const view = <View extends Values>(model: View): View | null => {
    const size = block.sizes[next++];
    if (size < 0) return null;
    const Kind = model.constructor as new (buffer: ArrayBufferLike, start: number, length: number) => View;
    return new Kind(bytes.buffer, (start += padded(size)) - padded(size), size / model.BYTES_PER_ELEMENT);
  };
  const vectorFor = (type: DataType): Vector => {
    const [length, validity, values, offsets] = [
      block.sizes[next++],
      view(NO_BYTES),
      view(allocate(layoutOf(type), 0)),
      view(NO_WORDS),
    ];
    const parts =
      type.kind === 'struct'
        ? type.fields.map((field) => field.type)
        : isCollection(type)
          ? [elementType(type)]
          : undefined;
    return vector(type, length, values as Values, validity, offsets, parts?.map(vectorFor));
  };
  return { length: block.rows, columns: types.map(vectorFor) };
}
