import type { Zone } from '../../compute/time/zone.js';
import type { Plan } from '../logical.js';
import { foldConstants } from './fold-constants.js';
import { mergeProjections } from './merge-projections.js';
import { pruneColumns } from './prune-columns.js';
import { pushDownFilters } from './push-down-filters.js';
import { removeAliases } from './remove-aliases.js';
import { removeIdleWatermarks } from './remove-watermarks.js';

/** A plan with the same output, that does less work. Each rule is run once; its file says what must come before it. */
export function optimize(plan: Plan, zone: Zone): Plan {
  const fold = (input: Plan): Plan => foldConstants(input, zone);
  const rules = [removeAliases, removeIdleWatermarks, pushDownFilters, pruneColumns, mergeProjections, fold];
  return rules.reduce((current, rule) => rule(current), plan);
}
