// Keeps the rows of a cache or a local checkpoint: in memory if they are few, and else in a temporary file.

import { type Batch, byteSize } from '../compute/batch.js';
import { concatRows } from '../compute/concat.js';
import { SluiceError } from '../errors.js';
import { memoryScan } from '../plan/build.js';
import type { Table } from '../plan/connector.js';
import type { Settings } from '../settings.js';
import { type Block, SpillFile } from '../storage/spill-file.js';
import type { Field } from '../types/data-type.js';

/** Of the budget. Each query that reads rows in memory copies them to its workers, so more would not be faster. */
const IN_MEMORY = 1 / 16;
const MAX_IN_MEMORY_BYTES = 256 << 20;
/** A checkpoint is for reading again and again, and workers read a file with less copying. */
const MAX_CHECKPOINT_BYTES = 4 << 20;
/** Of the budget, for all of a session's caches together. */
const ALL_IN_MEMORY = 1 / 8;

/** How much a session's caches have in memory. */
export interface CacheTotal {
  bytes: number;
}

interface Kept {
  readonly table: Table;
  /** Does now what the garbage collector would do later. */
  readonly free: () => void;
}

const unused = new FinalizationRegistry<() => void>((free) => free());

/** `holder` is what the table and every running scan of it refer to. */
function keptWhile(holder: object, table: Table, giveBack: () => void): Kept {
  unused.register(holder, giveBack, holder);
  return { table, free: () => (unused.unregister(holder) ? giveBack() : undefined) };
}

// These are made apart from the rows, since a closure that could reach those would keep them for good.
const closing = (file: SpillFile) => (): void => file.close();
const returning = (total: CacheTotal, bytes: number) => (): void => void (total.bytes -= bytes);

async function keep(
  batches: AsyncIterable<Batch>,
  fields: readonly Field[],
  settings: Settings,
  total: CacheTotal,
  maxBytes: number,
): Promise<Kept> {
  const [types, held, blocks] = [fields.map(({ type }) => type), new Array<Batch>(), new Array<Block>()];
  let file: SpillFile | undefined;
  let bytes = 0;
  try {
    for await (const batch of batches) {
      held.push(batch);
      bytes += byteSize(batch);
      const room = ALL_IN_MEMORY * settings.memoryBytes - total.bytes;
      if (!file && bytes <= Math.min(IN_MEMORY * settings.memoryBytes, maxBytes, room)) continue;
      file ??= new SpillFile(settings.spillFolder);
      for (const rows of held.splice(0)) blocks.push(file.append(rows));
    }
  } catch (error) {
    file?.close();
    throw error;
  }
  if (!file) {
    const rows = concatRows(types, held);
    total.bytes += byteSize(rows);
    return keptWhile(rows, memoryScan(rows, fields).table, returning(total, byteSize(rows)));
  }
  const rows = blocks.reduce((sum, block) => sum + block.rows, 0);
  const handle = { descriptor: file.descriptor, types, blocks };
  const table = {
    format: 'spooled',
    label: `(${rows} rows)`,
    fields,
    rows,
    bytes: file.size,
    expansion: 1,
    maxParts: blocks.length,
    handle,
  };
  return keptWhile(types, table, closing(file));
}

export async function cachedTable(
  batches: AsyncIterable<Batch>,
  fields: readonly Field[],
  settings: Settings,
  total: CacheTotal,
): Promise<Table> {
  return (await keep(batches, fields, settings, total, MAX_IN_MEMORY_BYTES)).table;
}

/** It is freed once it has been released, and no query is reading it. */
export async function checkpointTable(
  batches: AsyncIterable<Batch>,
  fields: readonly Field[],
  settings: Settings,
  total: CacheTotal,
): Promise<Table> {
  const { table, free } = await keep(batches, fields, settings, total, MAX_CHECKPOINT_BYTES);
  const state = { readers: 0, isReleased: false };
  const settle = (): void => (state.isReleased && state.readers === 0 ? free() : undefined);
  return {
    ...table,
    retain() {
      if (state.isReleased)
        throw new SluiceError(
          'INVALID_ARGUMENT',
          'The query reads a frame from localCheckpoint that has been given unpersist, so its rows are gone.',
        );
      state.readers++;
      return () => (state.readers--, settle());
    },
    release: () => ((state.isReleased = true), settle()),
  };
}
