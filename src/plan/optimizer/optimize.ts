import { sessionZone, type Settings } from '../../settings.js';
import type { Plan } from '../logical.js';
import { factorConditions } from './factor-conditions.js';
import { foldConstants } from './fold-constants.js';
import { limitWindows } from './limit-windows.js';
import { mergeProjections } from './merge-projections.js';
import { orderJoins } from './order-joins.js';
import { pruneColumns } from './prune-columns.js';
import { pushDownFilters } from './push-down-filters.js';
import { pushDownLimits } from './push-down-limits.js';

/** A plan with the same output, that does less work. Each rule is run once; its file says what must come before it. */
export function optimize(plan: Plan, settings: Settings): Plan {
  if (!settings.optimizes) return plan;
  const fold = (input: Plan): Plan => foldConstants(input, sessionZone(settings));
  const rules = [
    factorConditions,
    pushDownFilters,
    orderJoins,
    pushDownLimits,
    pruneColumns,
    mergeProjections,
    fold,
    limitWindows,
  ];
  return rules.reduce((current, rule) => rule(current), plan);
}
