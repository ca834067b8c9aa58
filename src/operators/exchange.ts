// The exchange: the shuffle between two stages. Every task of the first has a channel to every task of the second.
//
// Order    Rows from one sender to one receiver stay in order. Watermarks and barriers go to every receiver, and
//          never overtake the rows before them.
// Memory   A sender holds its input's credit while the windows of its channels, taken together, are full. So they hold
//          at most those windows and one batch.
// Cancel   A receiver that unsubscribes closes its channels. Once all of a sender's are closed, it unsubscribes too.
// Errors   do not travel through channels. The runtime stops all tasks of a query when one of them fails.
import { concat, defer, filter, ignoreElements, merge, Observable, type OperatorFunction, tap } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileProjection } from '../compute/evaluate.js';
import { bucketRows, compilePartitioner } from '../compute/keys/partition.js';
import { takeRows } from '../compute/take.js';
import { type Packet, type Port, type Reply, Sender } from './channel.js';
import { batchElement, type Message, type Stream } from './stream.js';

/** The rows of a batch for each receiver that gets any: a copy, or the batch itself. */
export type Partitioner = (batch: Batch) => readonly (Batch | undefined)[];

/** It always copies, so its input may be borrowed. */
export function byKey(keys: readonly Formula[], partitions: number): Partitioner {
  const [evaluate, partition] = [
    compileProjection(keys),
    compilePartitioner(
      keys.map(({ type }) => type),
      partitions,
    ),
  ];
  return (batch) => {
    const { rows, starts } = bucketRows(partition(evaluate(batch)), partitions);
    return Array.from({ length: partitions }, (_, index) =>
      starts[index] < starts[index + 1] ? takeRows(batch, rows.subarray(starts[index], starts[index + 1])) : undefined,
    );
  };
}

/** The sending half. With no partitioner, every receiver gets every row. */
export function exchange(
  ports: readonly Port<Packet, Reply>[],
  windowBytes: number,
  partitioner?: Partitioner,
): OperatorFunction<Message, never> {
  return (source) =>
    new Observable<never>((subscriber) => {
      const senders = ports.map((port) => new Sender(port));
      const isFull = (): boolean =>
        senders.reduce((sum, { waiting }) => sum + waiting, 0) >= windowBytes * ports.length;
      const held: (() => void)[] = [];
      for (const sender of senders) {
        const onReply = (reply: Reply): void => {
          sender.onReply(reply);
          if (senders.every(({ closed }) => closed)) subscriber.complete();
          else if (!isFull()) held.splice(0).forEach((release) => release());
        };
        subscriber.add(sender.port.incoming.subscribe(onReply));
      }
      const next = ({ element, credit }: Message): void => {
        if (element.kind === 'batch' && partitioner) scatter(element, partitioner, senders);
        else for (const sender of senders) sender.send(element);
        if (isFull()) held.push(credit.hold());
      };
      const complete = (): void => ports.forEach((port) => port.post('end'));
      return source.pipe(tap({ next, complete }), ignoreElements()).subscribe(subscriber);
    });
}

function scatter(
  { batch, origin }: { batch: Batch; origin?: string },
  partitioner: Partitioner,
  senders: readonly Sender[],
): void {
  partitioner(batch).forEach((share, index) => {
    if (share) senders[index].send(batchElement(share, origin), share !== batch);
  });
}

/**
 * The receiving half: rows in order of arrival. The watermark is the least of the inputs'. An input that reaches a
 * barrier is held until all have, so that no row of the next epoch gets ahead of it.
 */
export function align(inputs: readonly Stream[]): Stream {
  return defer(() => {
    const watermarks = inputs.map(() => -Infinity);
    const atBarrier: (() => void)[] = [];
    let watermark = -Infinity;
    const aligned = inputs.map(
      (input, index) =>
        new Observable<Message>((subscriber) => {
          const next = ({ element, credit }: Message): void => {
            if (element.kind === 'batch') {
              subscriber.next({ element, credit });
            } else if (element.kind === 'watermark') {
              watermarks[index] = element.time;
              const time = Math.min(...watermarks);
              if (time > watermark)
                subscriber.next({ element: { kind: 'watermark', time: (watermark = time) }, credit });
            } else if (atBarrier.push(credit.hold()) === inputs.length) {
              subscriber.next({ element, credit });
              atBarrier.splice(0).forEach((release) => release());
            }
          };
          return input.pipe(tap(next), ignoreElements()).subscribe(subscriber);
        }),
    );
    return merge(...aligned);
  });
}

/** The receiving half for bounded inputs whose order matters: all rows of the first, then all of the second. */
export function concatenate(inputs: readonly Stream[]): Stream {
  const onlyBatches = filter(({ element }: Message) => element.kind === 'batch');
  return concat(...inputs.map((input, index) => (index < inputs.length - 1 ? input.pipe(onlyBatches) : input)));
}
