// What the driver and the tasks of a stream say to each other, beside the rows.

import type { Batch } from '../../compute/batch.js';
import type { Barrier } from '../../operators/stream.js';
import type { PartitionClock } from '../../operators/track-time.js';
import { allNodes, type Node } from '../../plan/physical/node.js';
import type { Changes } from '../../storage/checkpoint.js';
import type { Shelved } from '../../storage/shelf.js';
import type { Field } from '../../types/data-type.js';

/** The part of a query's spec that only a stream has. */
export interface StreamSpec {
  readonly firstEpoch: number;
  readonly watermark: number;
  readonly clocks: Readonly<Record<string, PartitionClock>>;
  readonly maxTimeJump: number;
  /** Where state is stored, if at all. */
  readonly checkpoint: string | undefined;
  readonly keepsBadRows: boolean;
  /** The source of each scan, by the scan's id. */
  readonly sources: readonly (string | undefined)[];
  /** With the stored rows of each partition. */
  readonly tables: readonly {
    readonly node: Node;
    readonly name: string;
    readonly keyCount: number;
    readonly restored: readonly Shelved[];
  }[];
}

/** Tells one task of one scan to run an epoch. */
export interface EpochOrder {
  readonly part: unknown;
  readonly watermark: number;
  readonly barrier: Barrier;
}

export const orderMailbox = (scan: number, partition: number): string => `orders ${scan}:${partition}`;
export const REPORT_MAILBOX = 'reports';

/** Each task sends one for each of its reporting nodes, as the barrier passes that node. */
export type EpochReport =
  | { readonly kind: 'scan'; readonly scan: number; readonly rows: number; readonly bad: readonly Batch[] }
  | { readonly kind: 'time'; readonly clocks: Readonly<Record<string, PartitionClock>> }
  | {
      readonly kind: 'late';
      readonly count: number;
      readonly fields: readonly Field[];
      readonly rows: readonly Batch[];
    }
  | ({ readonly kind: 'state'; readonly size: number; readonly wakeAt: number } & Changes);

export function reportCount(root: Node, tables: StreamSpec['tables']): number {
  const reports = (node: Node): boolean =>
    (node.streaming && ['scan', 'watermark', 'late'].includes(node.kind)) ||
    tables.some((table) => table.node === node);
  return allNodes(root)
    .filter(reports)
    .reduce((total, { partitions }) => total + partitions, 0);
}
