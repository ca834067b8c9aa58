// Batches that one thread keeps for others to read: the first few in memory, and the rest in a temporary file.

import { type Batch, byteSize } from '../compute/batch.js';
import type { DataType } from '../types/data-type.js';
import { type Block, readBlock, SpillFile } from './spill-file.js';

/** Of the budget. What is in memory is copied to every worker. */
const IN_MEMORY = 1 / 64;
const MAX_IN_MEMORY_BYTES = 16 << 20;

/** Plain data. It can be read for as long as its shelf is open. */
export interface Shelved {
  readonly items: readonly (Batch | Block)[];
  readonly descriptor: number;
  readonly types: readonly DataType[];
}

export class Shelf {
  private file: SpillFile | undefined;
  private room: number;

  constructor(
    private readonly folder: string,
    budgetBytes: number,
  ) {
    this.room = Math.min(IN_MEMORY * budgetBytes, MAX_IN_MEMORY_BYTES);
  }

  get descriptor(): number {
    return this.file?.descriptor ?? -1;
  }

  put(batch: Batch): Batch | Block {
    this.room -= byteSize(batch);
    return this.room >= 0 ? batch : (this.file ??= new SpillFile(this.folder)).append(batch);
  }

  close(): void {
    this.file?.close();
  }
}

export function* unshelved({ items, descriptor, types }: Shelved): Generator<Batch> {
  for (const item of items) yield 'columns' in item ? item : readBlock(descriptor, item, types);
}
