import { invalidArgument } from '../arguments.js';
import { SluiceError } from '../errors.js';
import { counted, formatMillis } from '../figures.js';
import type { LiveQuery } from '../plan/backend.js';
import { isStreaming, type Plan } from '../plan/logical.js';
import { explainProfile } from '../plan/physical/explain-profile.js';
import type { Context } from './context.js';

export type ExplainMode = 'simple' | 'analyze';

export function explain(context: Context, plan: Plan, mode: unknown): Promise<string> {
  const known = typeof mode === 'string' ? mode.toLowerCase() : mode;
  if (known === 'simple') return context.backend.explain(plan, context.settings);
  if (known === 'analyze') return analyze(context, plan);
  throw invalidArgument('The mode of explain', "'simple' or 'analyze'", mode);
}

async function analyze({ backend, settings }: Context, plan: Plan): Promise<string> {
  if (settings.cluster)
    throw new SluiceError(
      'UNSUPPORTED_ON_SPARK',
      "explain('analyze') measures Sluice's own operators. See Spark's UI for a cluster's.",
    );
  if (isStreaming(plan))
    throw new SluiceError(
      'UNSUPPORTED_ON_STREAM',
      "explain('analyze') runs a query to its end. The web UI has the same figures for a running stream.",
    );
  const [queries, started] = [new Array<LiveQuery>(), performance.now()];
  let rows = 0;
  const options = { watch: (query: LiveQuery) => void queries.push(query), startOver: () => void (rows = 0) };
  for await (const batch of backend.run(plan, settings, options)) rows += batch.length;
  const summary = `${counted(rows, 'row')} in ${formatMillis(performance.now() - started)}`;
  const plans = queries
    .filter((query) => query.fillsCache === true || query === queries.at(-1))
    .map(({ fillsCache, profile }) => (fillsCache ? 'To fill a cache:\n' : '') + explainProfile(profile?.() ?? []));
  return `${plans.join('\n\n')}\n${summary}`;
}
