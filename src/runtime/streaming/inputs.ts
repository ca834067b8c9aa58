// The sources of a running stream. One that the plan scans twice is still one source, with one position.

import type { Connectors } from '../../plan/connector.js';
import type { Node, ScanNode } from '../../plan/physical/node.js';
import type { PhysicalPlan } from '../../plan/physical/planner.js';
import { type Feed, type FeedContext, isStreamTable, type StreamTable } from '../../plan/stream-connector.js';
import type { Positions } from '../../storage/checkpoint.js';
import type { SourceStatus } from './watermark.js';

/** Bounds the memory and the time of an epoch when there is a backlog. */
const DEFAULT_MAX_ROWS = 500_000;

interface Input {
  /** Its identity, numbered if another has the same. */
  readonly source: string;
  readonly table: StreamTable;
  readonly scans: ScanNode[];
}

export interface Poll {
  readonly positions: Positions;
  readonly statuses: readonly SourceStatus[];
}

export class Inputs {
  private readonly inputs: Input[] = [];
  private readonly feeds: Feed[] = [];

  constructor(scans: PhysicalPlan['scans']) {
    for (const { node, table } of scans) {
      if (!isStreamTable(table)) continue;
      const alike = this.inputs.filter((other) => other.table.identity === table.identity);
      const source = alike.length === 0 ? table.identity : `${table.identity} (${alike.length + 1})`;
      const known = alike.find((other) => other.table === table);
      if (known) known.scans.push(node);
      else this.inputs.push({ source, table, scans: [node] });
    }
  }

  get sources(): string[] {
    return this.inputs.map(({ source }) => source);
  }

  /** Whether the user has limited the rows of an epoch, and so the rate. */
  get limited(): boolean {
    return this.inputs.some(({ table }) => table.maxRows !== undefined);
  }

  sourceOf(node: Node): string | undefined {
    return this.inputs.find(({ scans }) => scans.some((scan) => scan === node))?.source;
  }

  /** The scans whose rows are counted: one for each source. */
  get countedScans(): number[] {
    return this.inputs.map(({ scans }) => scans[0].id);
  }

  /** Gives where a new query starts. */
  async start(connectors: Connectors, context: FeedContext, stored: Positions | undefined): Promise<Positions> {
    for (const { table } of this.inputs)
      this.feeds.push(await (await connectors.streamSource(table.format)).feed(table.handle, context));
    return Object.fromEntries(
      await this.each(async (feed, { source }) => [source, await feed.start(stored?.[source])] as const),
    );
  }

  async poll(from: Positions): Promise<Poll> {
    const advances = await this.each(async (feed, { source, table }) => ({
      source,
      ...(await feed.poll(from[source], table.maxRows ?? DEFAULT_MAX_ROWS)),
    }));
    return {
      positions: Object.fromEntries(advances.map(({ source, position }) => [source, position])),
      statuses: advances.map(({ source, partitions, end }) => ({ source, partitions, end })),
    };
  }

  /** Settles when a source that has not ended may have more, or after `millis`. */
  wait({ positions, statuses }: Poll, millis: number): Promise<void>[] {
    return this.feeds.flatMap((feed, index) =>
      statuses[index].end ? [] : [feed.wait(positions[this.inputs[index].source], millis)],
    );
  }

  async freeze(): Promise<void> {
    await this.each(async (feed) => feed.freeze());
  }

  /** What each task of each scan reads between two positions. */
  async split(from: Positions, to: Positions): Promise<{ scan: ScanNode; parts: unknown[] }[]> {
    const all = await this.each(async (feed, { source, scans }) => {
      const shares = [];
      for (const scan of scans)
        shares.push({ scan, parts: await feed.split(from[source], to[source], scan.request, scan.partitions) });
      return shares;
    });
    return all.flat();
  }

  committed(positions: Positions): void {
    this.feeds.forEach((feed, index) => feed.committed?.(positions[this.inputs[index].source]));
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.feeds.map(async (feed) => feed.close()));
  }

  private each<T>(action: (feed: Feed, input: Input) => Promise<T>): Promise<T[]> {
    return Promise.all(this.feeds.map((feed, index) => action(feed, this.inputs[index])));
  }
}
