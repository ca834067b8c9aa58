// The sinks of a running stream: its output, and perhaps one each for late and for malformed rows.

import type { Batch } from '../../compute/batch.js';
import type { Connectors } from '../../plan/connector.js';
import {
  BAD_ROW_FIELDS,
  type EpochWriter,
  type OutputMode,
  type SinkContext,
  type SinkPlan,
} from '../../plan/stream-connector.js';
import { LATE_ROW_FIELDS, type StreamRequest } from '../../plan/stream-request.js';
import type { Field } from '../../types/data-type.js';

/** In the order of committing. The output comes last, so once it has an epoch, they all have. */
const ROLES = ['late', 'bad', 'output'] as const;
export type Role = (typeof ROLES)[number];

export class Outputs {
  private readonly writers = new Map<Role, EpochWriter>();
  private readonly written = new Set<Role>();

  private constructor(
    private readonly plans: ReadonlyMap<Role, SinkPlan>,
    private readonly mode: OutputMode,
  ) {}

  /** Checks the sinks' options, and touches nothing. */
  static async plan(
    { sinks, mode }: StreamRequest,
    fields: readonly Field[],
    connectors: Connectors,
  ): Promise<Outputs> {
    const plans = new Map<Role, SinkPlan>();
    for (const role of ROLES) {
      const target = sinks[role];
      if (!target) continue;
      const sink = target.sink ?? (await connectors.streamSink(target.format));
      const own = { output: fields, late: LATE_ROW_FIELDS, bad: BAD_ROW_FIELDS }[role];
      plans.set(role, sink.plan(target, own, role === 'output' ? mode : 'append'));
    }
    return new Outputs(plans, mode);
  }

  get identity(): string {
    return this.plans.get('output')?.identity ?? '';
  }

  /** Gives the last epoch that each has. */
  async open(context: Omit<SinkContext, 'role'>): Promise<Map<Role, number | undefined>> {
    for (const [role, plan] of this.plans) this.writers.set(role, await plan.open({ ...context, role }));
    return new Map(Array.from(this.writers, ([role, { lastEpoch }]) => [role, lastEpoch]));
  }

  async write(role: Role, batch: Batch, epoch: number): Promise<void> {
    if (batch.length === 0 || !this.wants(role, epoch)) return;
    this.written.add(role);
    await this.writers.get(role)?.write(batch, epoch);
  }

  /** The sinks that have something to commit. In complete mode, no rows are news too. */
  pending(epoch: number): Role[] {
    return ROLES.filter(
      (role) => this.written.has(role) || (role === 'output' && this.mode === 'complete' && this.wants(role, epoch)),
    );
  }

  async commit(epoch: number): Promise<void> {
    for (const role of this.pending(epoch)) await this.writers.get(role)?.commit(epoch);
    this.written.clear();
  }

  async publish(last: boolean): Promise<void> {
    for (const writer of this.writers.values()) await writer.publish?.(last);
  }

  async close(): Promise<void> {
    await Promise.allSettled(Array.from(this.writers.values(), async (writer) => writer.close()));
    this.writers.clear();
    this.written.clear();
  }

  private wants(role: Role, epoch: number): boolean {
    const writer = this.writers.get(role);
    return writer !== undefined && epoch > (writer.lastEpoch ?? -1);
  }
}
