import { firstValueFrom } from 'rxjs';
import type { Sample } from '../compute/key-samples.js';
import { Sorter } from '../compute/sort.js';
import { byRange, type RangeSender } from '../operators/by-range.js';
import type { SortKey } from '../plan/expression.js';
import type { ExchangeNode } from '../plan/physical/node.js';
import { stageFeeding } from '../plan/physical/stages.js';
import { sessionZone } from '../settings.js';
import { orderingOf } from './compile-node.js';
import { memoryOf } from './memory-budget.js';
import type { PostOffice } from './post-office.js';
import { hostOf, type QuerySpec } from './protocol.js';

/** Wires the senders of an exchange by range to each other, so that they can swap their samples. */
export function rangeSenders(
  node: ExchangeNode,
  keys: readonly SortKey[],
  spec: QuerySpec,
  post: PostOffice,
): (sender: number) => RangeSender {
  const sorter = new Sorter(orderingOf(keys, node, sessionZone(spec.settings)));
  const stage = stageFeeding(node, spec.stages);
  const mailbox = (from: number, to: number): string => `${node.id}:${from}:${to} sample`;
  return (sender) => {
    const swap = (own: Sample): Promise<Sample[]> =>
      Promise.all(
        Array.from({ length: node.input.partitions }, (_, peer) => {
          post.send(hostOf(spec, stage, peer), spec.id, mailbox(sender, peer), own);
          return firstValueFrom(post.inbox<Sample>(spec.id, mailbox(peer, sender)));
        }),
      );
    return byRange({ sorter, partitions: node.partitions, memory: memoryOf(spec.budget), swap });
  };
}
