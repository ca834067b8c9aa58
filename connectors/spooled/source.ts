// The rows of a cached frame that is too large for memory.

import { selectColumns } from '../../src/compute/batch.js';
import { slices } from '../../src/compute/concat.js';
import { SluiceError } from '../../src/errors.js';
import type { Source } from '../../src/plan/connector.js';
import { type Block, blockBytes, readBlock } from '../../src/storage/spill-file.js';
import type { DataType } from '../../src/types/data-type.js';

export interface Spooled {
  readonly descriptor: number;
  readonly types: readonly DataType[];
  readonly blocks: readonly Block[];
}

export const spooledSource: Source<Spooled, Spooled> = {
  open() {
    throw new SluiceError('INVALID_ARGUMENT', 'A frame is spooled by calling cache.');
  },

  split(spooled, _, count) {
    const startOf = (part: number): number => Math.floor((spooled.blocks.length * part) / count);
    return Array.from({ length: count }, (_, part) => ({
      ...spooled,
      blocks: spooled.blocks.slice(startOf(part), startOf(part + 1)),
    }));
  },

  *read({ descriptor, types, blocks }, { positions }, { advance, memory, settings }) {
    for (const block of blocks) {
      advance(blockBytes(block));
      memory?.restart();
      for (const rows of slices(
        selectColumns(readBlock(descriptor, block, types, memory), positions),
        settings.batchRows,
      ))
        yield { ...rows, memory };
    }
  },
};
