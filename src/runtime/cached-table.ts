// Keeps a cached frame's rows: in memory if they are few, and else in a temporary file.

import { type Batch, byteSize } from '../compute/batch.js';
import { concatRows } from '../compute/concat.js';
import { memoryScan } from '../plan/build.js';
import type { Table } from '../plan/connector.js';
import type { Settings } from '../settings.js';
import { type Block, SpillFile } from '../storage/spill-file.js';
import type { Field } from '../types/data-type.js';

/** Of the budget. Each query that reads rows in memory copies them to its workers, so more would not be faster. */
const IN_MEMORY = 1 / 16;
const MAX_IN_MEMORY_BYTES = 256 << 20;
/** Of the budget, for all of a session's caches together. */
const ALL_IN_MEMORY = 1 / 8;

/** How much a session's caches have in memory. */
export interface CacheTotal {
  bytes: number;
}

const freed = new FinalizationRegistry<() => void>((giveBack) => giveBack());

/** The cache and every running scan of it hold its list of types, so the file is closed once that is gone. */
const unused = new FinalizationRegistry<SpillFile>((file) => file.close());

export async function cachedTable(
  batches: AsyncIterable<Batch>,
  fields: readonly Field[],
  settings: Settings,
  total: CacheTotal,
): Promise<Table> {
  const [types, held, blocks] = [fields.map(({ type }) => type), new Array<Batch>(), new Array<Block>()];
  let file: SpillFile | undefined;
  let bytes = 0;
  try {
    for await (const batch of batches) {
      held.push(batch);
      bytes += byteSize(batch);
      const room = ALL_IN_MEMORY * settings.memoryBytes - total.bytes;
      if (!file && bytes <= Math.min(IN_MEMORY * settings.memoryBytes, MAX_IN_MEMORY_BYTES, room)) continue;
      file ??= new SpillFile(settings.spillFolder);
      for (const rows of held.splice(0)) blocks.push(file.append(rows));
    }
  } catch (error) {
    file?.close();
    throw error;
  }
  if (!file) return inMemory(concatRows(types, held), fields, total);
  unused.register(types, file);
  const label = `(${blocks.reduce((sum, { rows }) => sum + rows, 0)} rows)`;
  const handle = { descriptor: file.descriptor, types, blocks };
  return { format: 'spooled', label, fields, bytes: file.size, expansion: 1, maxParts: blocks.length, handle };
}

function inMemory(rows: Batch, fields: readonly Field[], total: CacheTotal): Table {
  const bytes = byteSize(rows);
  total.bytes += bytes;
  freed.register(rows, () => (total.bytes -= bytes));
  return memoryScan(rows, fields).table;
}
