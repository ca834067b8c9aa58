// The sinks that hand a stream's rows to the caller's own process. None can know what an earlier run gave it.

import type { RecordBatch } from 'apache-arrow';
import type { Observable } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import { concatRows, sliceRows } from '../compute/concat.js';
import type { Zone } from '../compute/time/zone.js';
import { callbackFailed, SluiceError } from '../errors.js';
import { flag, parseOptions, wholeNumber } from '../options.js';
import { memoryScan } from '../plan/build.js';
import type { EpochWriter, SinkContext, SinkPlan, StreamSink } from '../plan/stream-connector.js';
import { printLine } from '../stdout.js';
import type { Field } from '../types/data-type.js';
import { Context } from './context.js';
import { runInEpoch } from './inside-epoch.js';
import { usersObservable } from './results.js';
import { drawRows, readLayout } from './show.js';
import { StreamingQuery } from './streaming-query.js';

type Deliver = (batches: readonly Batch[], epoch: number, queryId: string) => void | Promise<void>;

/** Gathers each epoch's rows, and delivers them when it is committed. */
function wholeEpochs(identity: string, deliver: Deliver): SinkPlan {
  const open = ({ queryId }: SinkContext): EpochWriter => {
    const batches: Batch[] = [];
    return {
      write: (batch) => void batches.push(batch),
      commit: (epoch) => deliver(batches.splice(0), epoch, queryId),
      close: () => undefined,
    };
  };
  return { identity, open };
}

const joined = (fields: readonly Field[], batches: readonly Batch[]): Batch =>
  concatRows(
    fields.map(({ type }) => type),
    batches,
  );

export function functionSink(each: (rows: Batch, fields: readonly Field[], epoch: number) => unknown): StreamSink {
  return {
    plan({ format, options }, fields) {
      parseOptions(format, options, {});
      return wholeEpochs(format, async (batches, epoch, queryId) => {
        try {
          await runInEpoch(queryId, () => each(joined(fields, batches), fields, epoch));
        } catch (cause) {
          throw callbackFailed(`The function given epoch ${epoch}`, cause);
        }
      });
    },
  };
}

export function consoleSink(zone: Zone): StreamSink {
  return {
    plan({ format, options }, fields) {
      const { numRows, truncate } = parseOptions(format, options, {
        numRows: wholeNumber(20, 0, 1e9),
        truncate: flag(true),
      });
      return wholeEpochs(format, (batches, epoch) => {
        const rows = joined(fields, batches);
        const shown = sliceRows(rows, 0, Math.min(rows.length, numRows + 1));
        const rule = '-'.repeat(43);
        const names = fields.map(({ name }) => name);
        const table = drawRows(names, [shown], readLayout([numRows, truncate]), zone);
        printLine(`${rule}\nBatch: ${epoch}\n${rule}\n${table}\n`);
      });
    },
  };
}

export function memorySink(tables: Context['tables'], name: string | undefined): StreamSink {
  return {
    plan({ format, options }, fields, mode) {
      parseOptions(format, options, {});
      if (name === undefined)
        throw new SluiceError(
          'INVALID_ARGUMENT',
          "The memory sink keeps a query's output under its name. Set queryName.",
        );
      let kept: Batch[] = [];
      const plan = wholeEpochs(format, (batches) => {
        if (mode === 'complete') kept = [];
        kept.push(joined(fields, batches));
      });
      const open: SinkPlan['open'] = (context) => {
        tables.set(name.toLowerCase(), () => memoryScan(joined(fields, kept), fields));
        return plan.open(context);
      };
      return { ...plan, open };
    },
  };
}

export function observeStream(start: (sink: StreamSink) => Promise<StreamingQuery>): Observable<RecordBatch> {
  return usersObservable((subscriber) => {
    const plan: StreamSink['plan'] = ({ format, options }, fields) => {
      parseOptions(format, options, {});
      return wholeEpochs(format, async (batches) => {
        const { toArrowSchema, toRecordBatch } = await import('../compute/interop/to-arrow.js');
        // Rows that nobody has seen must not be committed.
        if (subscriber.closed) throw new SluiceError('CANCELLED', 'The subscriber has left.');
        subscriber.next(toRecordBatch(joined(fields, batches), toArrowSchema(fields)));
      });
    };
    const started = start({ plan });
    started
      .then((query) => query.awaitTermination())
      .then(
        () => subscriber.complete(),
        (error: unknown) => subscriber.error(error),
      );
    return () => void started.then((query) => query.stop()).catch(() => undefined);
  });
}
