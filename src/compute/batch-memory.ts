// Where the values of the batches that one step makes are put. New buffers are slow to get, and those that pile up make
// V8 collect its whole heap, so a step whose batches are only borrowed writes each over the one before.
import { allocate, bytesOf, type Layout, strideOf, type Values } from './batch.js';

type View = new (buffer: ArrayBufferLike, start: number, length: number) => Values;

export interface BatchMemory {
  /** Room for the values of `length` rows, which may hold anything. */
  allocate(layout: Layout, length: number): Values;
  copyOf(layout: Layout, values: ArrayBufferView): Values;
  /** Says that the next batch begins. */
  restart(): void;
}

function viewOf(layout: Layout, buffer: ArrayBufferLike, bytes: number): Values {
  const { constructor, BYTES_PER_ELEMENT } = emptyOf(layout);
  return new (constructor as View)(buffer, 0, bytes / BYTES_PER_ELEMENT);
}

const empties: Partial<Record<Layout, Values>> = {};
const emptyOf = (layout: Layout): Values => (empties[layout] ??= allocate(layout, 0));

export const FRESH_MEMORY: BatchMemory = {
  allocate,
  // Unlike `slice`, this does not zero the new buffer first.
  copyOf: (layout, values) => viewOf(layout, new Uint8Array(bytesOf(values)).buffer, values.byteLength),
  restart() {},
};

/** One batch may give rise to thousands, as in a join or with sliding windows. Past this much, those get new buffers. */
const MAX_REUSED_BYTES = 32 << 20;

/** For any layout but those of bits and of nested values. */
export class ReusedMemory implements BatchMemory {
  private readonly buffers: Uint8Array[] = [];
  private used = 0;
  private usedBytes = 0;

  allocate(layout: Layout, length: number): Values {
    const bytes = length * strideOf(layout) * emptyOf(layout).BYTES_PER_ELEMENT;
    return viewOf(layout, this.next(bytes).buffer, bytes);
  }

  copyOf(layout: Layout, values: ArrayBufferView): Values {
    const room = this.next(values.byteLength);
    room.set(bytesOf(values));
    return viewOf(layout, room.buffer, values.byteLength);
  }

  restart(): void {
    this.used = this.usedBytes = 0;
  }

  private next(bytes: number): Uint8Array {
    if ((this.usedBytes += bytes) > MAX_REUSED_BYTES) return new Uint8Array(bytes);
    const held = this.buffers.at(this.used);
    // A little more, so that batches which grow by a few rows do not each need a new one.
    return (this.buffers[this.used++] = held && held.length >= bytes ? held : new Uint8Array(bytes + (bytes >>> 4)));
  }
}
