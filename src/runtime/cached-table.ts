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

/** The cache and every running scan of it hold its list of types, so the file is closed once that is gone. */
const unused = new FinalizationRegistry<SpillFile>((file) => file.close());

export async function cachedTable(
  batches: AsyncIterable<Batch>,
  fields: readonly Field[],
  settings: Settings,
): Promise<Table> {
  const [types, held, blocks] = [fields.map(({ type }) => type), new Array<Batch>(), new Array<Block>()];
  let file: SpillFile | undefined;
  let bytes = 0;
  try {
    for await (const batch of batches) {
      held.push(batch);
      bytes += byteSize(batch);
      if (bytes <= Math.min(IN_MEMORY * settings.memoryBytes, MAX_IN_MEMORY_BYTES)) continue;
      file ??= new SpillFile(settings.spillFolder);
      for (const rows of held.splice(0)) blocks.push(file.append(rows));
    }
  } catch (error) {
    file?.close();
    throw error;
  }
  if (!file) return memoryScan(concatRows(types, held), fields).table;
  unused.register(types, file);
  const label = `(${blocks.reduce((total, { rows }) => total + rows, 0)} rows)`;
  const handle = { descriptor: file.descriptor, types, blocks };
  return { format: 'spooled', label, fields, bytes: file.size, expansion: 1, maxParts: blocks.length, handle };
}
