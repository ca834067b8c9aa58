// Moves a limit below a projection or a UDF, so that fewer rows are computed, and so that a sort there keeps only its first rows.

import { mapInputs, type Plan } from '../logical.js';

export function pushDownLimits(plan: Plan): Plan {
  if (plan.kind !== 'limit' || (plan.input.kind !== 'project' && plan.input.kind !== 'invoke'))
    return mapInputs(plan, pushDownLimits);
  return { ...plan.input, input: pushDownLimits({ ...plan, input: plan.input.input }) };
}
