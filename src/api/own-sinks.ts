// Feeds a user's sink, from a bounded frame or from a stream.
import { checkCount } from '../arguments.js';
import type { Batch } from '../compute/batch.js';
import { sliceRows } from '../compute/concat.js';
import { parseOptions } from '../options.js';
import { checkBounded, type LiveQuery, type WriteResult } from '../plan/backend.js';
import { outputOf, type Plan } from '../plan/logical.js';
import type { EpochWriter, StreamSink } from '../plan/stream-connector.js';
import type { Field } from '../types/data-type.js';
import type { Sink, WriteContext } from './connectors.js';
import type { Context } from './context.js';
import { calling, checkConnector } from './own-sources.js';
import { Schema } from './schema.js';

async function openWriter(sink: Sink, fields: readonly Field[], stream?: WriteContext['stream']): Promise<EpochWriter> {
  const owner = `The sink ${sink.name}`;
  const { toArrowSchema, toRecordBatch } = await import('../compute/interop/to-arrow.js');
  const [schema, writer] = [
    toArrowSchema(fields),
    await calling(owner, () => sink.open({ schema: new Schema(fields), stream })),
  ];
  // A database gives null for "none yet".
  const lastEpoch = writer.lastEpoch ?? undefined;
  const call = async (action: () => unknown): Promise<void> => {
    await calling(owner, action);
  };
  return {
    lastEpoch:
      lastEpoch === undefined ? undefined : checkCount(`The lastEpoch of the sink ${sink.name}`, lastEpoch, -1),
    // A copy, since batches share their buffers and the sink may keep what it is given.
    write: (batch: Batch, epoch) =>
      call(() => writer.write(toRecordBatch(sliceRows(batch, 0, batch.length), schema), epoch)),
    commit: (epoch) => call(() => writer.commit(epoch)),
    close: () => call(() => writer.close?.()),
  };
}

/** @internal */
export function streamSinkOf(sink: Sink): StreamSink {
  const identity = `sink ${checkConnector('sink', sink, ['open'])}`;
  return {
    plan({ options }, fields, mode) {
      parseOptions(identity, options, {});
      return { identity, open: ({ queryId }) => openWriter(sink, fields, { id: queryId, mode }) };
    },
  };
}

/** @internal */
export async function writeToSink(
  { backend, monitor, settings }: Context,
  plan: Plan,
  sink: Sink,
): Promise<WriteResult> {
  const name = checkConnector('sink', sink, ['open']);
  checkBounded(plan);
  const fields = outputOf(plan).map(({ name: column, type, nullable }) => ({ name: column, type, nullable }));
  return monitor.watchWrite(name, async (tell) => {
    const writer = await openWriter(sink, fields);
    const queries: LiveQuery[] = [];
    let rowsWritten = 0;
    const watch = (started: LiveQuery): void => {
      queries.push(started);
      tell?.(started);
    };
    try {
      for await (const batch of backend.run(plan, settings, { watch, isPart: true })) {
        await writer.write(batch, 0);
        rowsWritten += batch.length;
      }
      await writer.commit(0);
    } catch (error) {
      await Promise.allSettled([writer.close()]);
      throw error;
    }
    await writer.close();
    const { rowsRead, malformedRows } = queries.at(-1)?.progress?.() ?? {};
    return { rowsRead, rowsWritten, ...(malformedRows !== undefined && { malformedRows }) };
  });
}
