// Plans and expressions share their parts, so a few steps can describe one that would take for ever to walk. Sizes are
// counted as if nothing were shared, and are remembered, so that each new step costs only its own node.

import { SluiceError } from '../errors.js';
import { argsOf, type Expr } from './expression.js';
import { exprsOf, inputsOf, type Plan } from './logical.js';

const MAX_PLAN_DEPTH = 3000;
const MAX_PLAN_STEPS = 200_000;
const MAX_EXPRESSION_PARTS = 1_000_000;

interface Size {
  /** The steps of a plan or of an expression's subqueries, and the longest chain of them. */
  readonly steps: number;
  readonly depth: number;
  readonly parts: number;
}

const NOTHING: Size = { steps: 0, depth: 0, parts: 0 };
const LEAF: Size = { ...NOTHING, parts: 1 };
const sizes = new WeakMap<Plan | Expr, Size>();

const together = (a: Size, b: Size): Size => ({
  steps: a.steps + b.steps,
  depth: Math.max(a.depth, b.depth),
  parts: a.parts + b.parts,
});

function exprSize(expr: Expr): Size {
  if (expr.kind === 'column' || expr.kind === 'literal') return LEAF;
  let size = sizes.get(expr);
  if (!size) {
    const own = expr.kind === 'subquery' ? { ...planSize(expr.plan), parts: 1 } : LEAF;
    sizes.set(expr, (size = argsOf(expr).map(exprSize).reduce(together, own)));
  }
  return size;
}

function planSize(plan: Plan): Size {
  let size = sizes.get(plan);
  if (!size) {
    const { steps, depth } = [...inputsOf(plan).map(planSize), ...exprsOf(plan).map(exprSize)].reduce(
      together,
      NOTHING,
    );
    sizes.set(plan, (size = { steps: steps + 1, depth: depth + 1, parts: 0 }));
  }
  return size;
}

function tooLarge(problem: string, limit: number, remedy: string): SluiceError {
  return new SluiceError('LIMIT_EXCEEDED', `${problem}, and the limit is ${limit}. ${remedy}`);
}

export function checkedPlan(plan: Plan): Plan {
  const { steps, depth } = planSize(plan);
  const remedy = 'Write a result on the way, and read it back.';
  if (depth > MAX_PLAN_DEPTH) throw tooLarge(`The query is a chain of ${depth} steps`, MAX_PLAN_DEPTH, remedy);
  if (steps > MAX_PLAN_STEPS)
    throw tooLarge(`The query has ${steps} steps, counting each use of a frame or view`, MAX_PLAN_STEPS, remedy);
  return plan;
}

export function checkPartCount(parts: number): void {
  if (parts <= MAX_EXPRESSION_PARTS) return;
  const problem = `An expression has ${parts} parts or more, counting each use of a Column or alias`;
  throw tooLarge(problem, MAX_EXPRESSION_PARTS, 'Compute what is repeated as a column, and join for a long list.');
}

export function checkedExpr(expr: Expr): Expr {
  checkPartCount(exprSize(expr).parts);
  return expr;
}
