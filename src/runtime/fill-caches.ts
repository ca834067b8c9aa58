import type { Batch } from '../compute/batch.js';
import { concatRows } from '../compute/concat.js';
import { memoryScan } from '../plan/build.js';
import { type Expr, mapArgs } from '../plan/expression.js';
import { type Cache, mapExprs, mapInputs, outputOf, type Plan } from '../plan/logical.js';

type Collect = (input: Plan) => Promise<Batch[]>;

/** The plan with each cached frame replaced by its rows, which are computed now if this is the first query to want them. */
export async function fillCaches(plan: Plan, collect: Collect): Promise<Plan> {
  const rowsOf = new Map<Cache, Batch>();
  const replace = (node: Plan, fill: (cache: Cache) => Plan): Plan => {
    if (node.kind === 'cache' && !node.store.released) return fill(node);
    const inSubqueries = (expr: Expr): Expr =>
      mapArgs(expr.kind === 'subquery' ? { ...expr, plan: replace(expr.plan, fill) } : expr, inSubqueries);
    return mapExprs(
      mapInputs(node, (input) => replace(input, fill)),
      inSubqueries,
    );
  };

  const caches: Cache[] = [];
  replace(plan, (cache) => caches[caches.push(cache) - 1]);
  if (caches.length === 0) return plan;
  for (const cache of caches) rowsOf.set(cache, await cachedRows(cache, collect));
  return replace(plan, (cache) => {
    const [rows, output] = [rowsOf.get(cache), outputOf(cache)];
    return rows ? { kind: 'alias', input: memoryScan(rows, output), output } : cache;
  });
}

async function cachedRows({ input, store }: Cache, collect: Collect): Promise<Batch> {
  // Another query is computing them. If that one fails or is cancelled, this one tries for itself.
  while (store.rows) {
    const rows = await store.rows.catch(() => undefined);
    if (rows) return rows;
  }
  const types = outputOf(input).map(({ type }) => type);
  store.rows = collect(input)
    .then((batches) => concatRows(types, batches))
    .catch((error: unknown) => {
      store.rows = undefined;
      throw error;
    });
  return store.rows;
}
