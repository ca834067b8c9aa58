// Merges a projection into the one above it, so that a chain of `withColumn` makes no column that nobody keeps.
// Runs after `pruneColumns`, which leaves only the columns that the upper one reads.
import { argsOf, type Expr, exprsIn, type Named, nodeCount, references, substitute } from '../expression.js';
import { type Plan, type Project, transformUp } from '../logical.js';

/** A long chain would otherwise become one expression, too deep to compile. */
const MAX_NODES = 400;

export function mergeProjections(plan: Plan): Plan {
  return transformUp(plan, (node) => {
    if (node.kind !== 'project' || node.input.kind !== 'project' || repeatsWork(node, node.input)) return node;
    const below = node.input;
    const columns = node.columns.map(({ attribute, expr }) => ({ attribute, expr: substitute(expr, below.columns) }));
    const grew = ({ expr }: Named, index: number): boolean =>
      'args' in expr && 'args' in node.columns[index].expr && nodeCount(expr) > MAX_NODES;
    return columns.some(grew) ? node : { kind: 'project', input: below.input, columns };
  });
}

function repeatsWork(upper: Project, lower: Project): boolean {
  // A lambda is evaluated many times for a row.
  const mentionsIn = (expr: Expr): number[] =>
    expr.kind === 'lambda'
      ? references([expr, expr])
      : expr.kind === 'column'
        ? [expr.id]
        : argsOf(expr).flatMap(mentionsIn);
  const mentions = exprsIn(upper.columns).flatMap(mentionsIn);
  const computed = lower.columns.filter(({ expr }) => 'args' in expr);
  return computed.some(({ attribute: { id } }) => mentions.indexOf(id) !== mentions.lastIndexOf(id));
}
