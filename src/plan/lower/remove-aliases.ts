// Turns each alias into a projection. Aliases matter only for resolving names, so no later step need know them.
import { column } from '../expression.js';
import { outputOf, type Plan, transformUp } from '../logical.js';

export function removeAliases(plan: Plan): Plan {
  return transformUp(plan, (node) => {
    if (node.kind !== 'alias') return node;
    const below = outputOf(node.input);
    const columns = node.output.map((attribute, index) => ({ attribute, expr: column(below[index]) }));
    return { kind: 'project', input: node.input, columns };
  });
}
