// Notes on a window that a filter wants only the first few rows of each partition, so that most rows can be dropped
// before they are shuffled and sorted. Runs after `pushDownFilters`, which brings the two together, and `foldConstants`.
import { isIntegral } from '../../types/data-type.js';
import { type Attribute, conjuncts, type Expr } from '../expression.js';
import { type Plan, transformUp } from '../logical.js';

/** They depend on no later row. */
const RANKS = ['row_number', 'rank', 'dense_rank'];

/** Entering a row takes up to this many steps. Beyond that, sorting it is as cheap. */
const MAX_COUNT = 256;

export function limitWindows(plan: Plan): Plan {
  return transformUp(plan, (node) => {
    if (node.kind !== 'filter' || node.input.kind !== 'analytic') return node;
    const { calls } = node.input;
    if (calls[0].expr.orderBy.length === 0 || !calls.every(({ expr }) => RANKS.includes(expr.call.name))) return node;
    const limits = calls.map(({ attribute, expr }) => ({
      count: Math.max(1, Math.min(...conjuncts(node.condition).map((condition) => boundOn(attribute, condition)))),
      dense: expr.call.name === 'dense_rank',
    }));
    const top = limits.reduce((best, limit) => (limit.count < best.count ? limit : best));
    return top.count <= MAX_COUNT ? { ...node, input: { ...node.input, top } } : node;
  });
}

/** The highest rank for which the condition can hold. */
function boundOn(rank: Attribute, condition: Expr): number {
  if (condition.kind !== 'call' || condition.args.length < 2) return Infinity;
  const [{ name }, [left, ...others]] = [condition, condition.args];
  if (isRank(left, rank)) {
    if (name === 'between') return valueOf(others[1]);
    if (name === '<') return valueOf(others[0]) - 1;
    if (name === '<=' || name === '=' || name === 'in')
      return others.reduce((most, other) => Math.max(most, valueOf(other)), 0);
  } else if (isRank(others[0], rank)) {
    if (name === '>') return valueOf(left) - 1;
    if (name === '>=' || name === '=') return valueOf(left);
  }
  return Infinity;
}

function isRank(expr: Expr, rank: Attribute): boolean {
  if (expr.kind === 'cast') return expr.type.kind === 'bigint' && isRank(expr.args[0], rank);
  return expr.kind === 'column' && expr.id === rank.id;
}

function valueOf(expr: Expr): number {
  return expr.kind === 'literal' && isIntegral(expr.type) ? Number(expr.value) : Infinity;
}
