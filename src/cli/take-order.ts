// The process of one attempt of a scheduled run. src/schedule/attempt.ts is the other side.
import { once } from 'node:events';
import { basename } from 'node:path';
import type { Order } from '../schedule/attempt.js';
import type { CommonFlags } from './common-flags.js';
import { checkParams, withoutInterval } from './job-params.js';
import { type BuiltInJobs, loadJob } from './load-job.js';
import { reportingFailure, runJob } from './run-job.js';

/** Its first argument. It is no command of the user's, and means nothing without a scheduler's channel. */
export const TAKE_ORDER = '--take-order';

export async function takeOrder(builtIn: BuiltInJobs): Promise<void> {
  process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  const [order] = (await once(process, 'message')) as [Order];
  // The scheduler may have gone before anything here listened.
  if (!process.connected) return;
  process.channel?.unref();
  const name = basename(order.job);
  const flags: CommonFlags = { conf: Object.entries(order.conf), summary: order.summary, grace: order.graceMillis };
  const { job, params } = await reportingFailure(name, flags, async () => {
    const loaded = await loadJob(order.job, builtIn);
    return { job: loaded, params: checkParams(withoutInterval(loaded), order.params) };
  });
  await runJob({ name, job, params: { ...params, ...order.interval }, flags });
}
