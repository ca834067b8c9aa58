// Frees a subquery from the outer row. The usual one only filters by that row, and those filters can become the
// condition of a join. Any other is computed for each distinct outer value at once: see `over-domain.ts`.

import { SluiceError } from '../../errors.js';
import type { Dialect } from '../../functions/definition.js';
import { call } from '../analyzer/call.js';
import { aggregated, filtered, project } from '../build.js';
import {
  allOf,
  type Attribute,
  column,
  conjuncts,
  type Expr,
  type Named,
  named,
  passOn,
  reads,
  readsOnly,
  substitute,
} from '../expression.js';
import {
  type Aggregate,
  attributesOf,
  exprsOf,
  inputsOf,
  isStreaming,
  type Join,
  outputOf,
  type Plan,
  planReads,
  preserves,
} from '../logical.js';
import { overDomain } from './over-domain.js';

/** A plan that reads no outer column. Its rows for one outer row are those that meet the conditions. */
export interface Decorrelated {
  readonly plan: Plan;
  readonly conditions: readonly Expr[];
  /** The outer rows to join it with, if those have been cached for it. */
  readonly outer?: Plan;
}

/** `correlation` has the columns by which `plan` knows a row of `outer`, and their values. */
export function decorrelate(plan: Plan, correlation: readonly Named[], outer: Plan, dialect: Dialect): Decorrelated {
  const parameters = attributesOf(correlation);
  const pulled = new Puller(parameters, dialect).pull(plan);
  if (pulled) return overOuterRow(pulled, correlation);
  if (isStreaming(outer))
    throw new SluiceError(
      'UNSUPPORTED_ON_STREAM',
      "A subquery can be tied to a stream's row only by filters, and below an aggregate only by equalities. Use it in foreachBatch.",
    );
  const source = sourceOf(correlation, outer);
  const cached: Plan | undefined = isRepeatable(source) ? undefined : { kind: 'cache', input: outer, store: {} };
  const domain = aggregated(
    cached ?? source,
    correlation.map(({ attribute, expr }) => named(expr, attribute.name)),
  );
  const pushed = overDomain(plan, parameters, domain, dialect);
  return {
    plan: pushed.plan,
    outer: cached,
    conditions: pushed.values.map((value, index) => call('<=>', [correlation[index].expr, value], dialect)),
  };
}

/** Whether reading a plan twice gives the very same rows. A UDF, a limit or even a sum of doubles may not. */
function isRepeatable(plan: Plan): boolean {
  const steady = ['scan', 'project', 'filter', 'join', 'union', 'generate', 'expand', 'sort', 'repartition'];
  return plan.kind === 'cache' || (steady.includes(plan.kind) && inputsOf(plan).every(isRepeatable));
}

/**
 * The part of `outer` that has all the correlated values. It leaves out the joins of earlier subqueries: with those in
 * its domain, each further subquery would triple the plan.
 */
function sourceOf(correlation: readonly Named[], outer: Plan): Plan {
  const join = outer.kind === 'filter' ? outer.input : outer;
  if (join.kind !== 'join' || !['left', 'mark', 'semi', 'anti'].includes(join.how)) return outer;
  const available = outputOf(join.left);
  // A condition on the left side alone is no subquery's, and may be what keeps this one from failing.
  if (outer.kind === 'filter' && conjuncts(outer.condition).some((part) => readsOnly(part, available))) return outer;
  return correlation.every(({ expr }) => readsOnly(expr, available)) ? sourceOf(correlation, join.left) : outer;
}

/** As `decorrelate` for an aggregate of all rows, but an outer row that has no rows gets none. */
export function groupByCorrelation(
  aggregate: Aggregate,
  correlation: readonly Named[],
  dialect: Dialect,
): Decorrelated | undefined {
  const pulled = new Puller(attributesOf(correlation), dialect).throughAggregate(aggregate);
  return pulled && overOuterRow(pulled, correlation);
}

function overOuterRow({ plan, conditions }: Decorrelated, correlation: readonly Named[]): Decorrelated {
  return { plan, conditions: conditions.map((condition) => substitute(condition, correlation)) };
}

/** Moves the conditions that read the outer row up to the top. It gives `undefined` where that would change the result. */
class Puller {
  constructor(
    private readonly parameters: readonly Attribute[],
    private readonly dialect: Dialect,
  ) {}

  pull(plan: Plan): Decorrelated | undefined {
    if (!planReads(plan, this.parameters)) return { plan, conditions: [] };
    switch (plan.kind) {
      case 'filter': {
        const [below, [plain, correlated]] = [this.pull(plan.input), this.split(plan.condition)];
        return below && { plan: filtered(below.plan, plain), conditions: [...below.conditions, ...correlated] };
      }
      case 'project': {
        const below = this.isPlain(plan) ? this.pull(plan.input) : undefined;
        if (!below) return undefined;
        const needed = outputOf(below.plan).filter((attribute) =>
          below.conditions.some((condition) => reads(condition, [attribute])),
        );
        return { ...below, plan: project(below.plan, [...plan.columns, ...needed.map(passOn)]) };
      }
      case 'sort':
        return this.pull(plan.input);
      case 'aggregate':
        return plan.keys.length > 0 ? this.throughAggregate(plan) : undefined;
      case 'join':
        return this.throughJoin(plan);
      default:
        return undefined;
    }
  }

  /** An equality with the outer row becomes a grouping key. */
  throughAggregate(aggregate: Aggregate): Decorrelated | undefined {
    const below = this.isPlain(aggregate) && !aggregate.sessions ? this.pull(aggregate.input) : undefined;
    if (!below) return undefined;
    const [keys, conditions]: [Named[], Expr[]] = [[...aggregate.keys], []];
    for (const condition of below.conditions) {
      if (condition.kind !== 'call' || !['=', '<=>'].includes(condition.name)) return undefined;
      const sides = [condition.args, condition.args.toReversed()].find(
        ([inner, outer]) => !reads(inner, this.parameters) && readsOnly(outer, this.parameters),
      );
      if (!sides) return undefined;
      const key = named(sides[0], sides[0].kind === 'column' ? sides[0].name : 'key');
      keys.push(key);
      conditions.push(call(condition.name, [sides[1], column(key.attribute)], this.dialect));
    }
    return { plan: { ...aggregate, input: below.plan, keys }, conditions };
  }

  private throughJoin(join: Join): Decorrelated | undefined {
    const [left, right, [plain, correlated]] = [
      this.pull(join.left),
      this.pull(join.right),
      this.split(join.condition),
    ];
    if (!left || !right) return undefined;
    const beyondLeft = [...right.conditions, ...correlated];
    if (join.how !== 'inner' && (beyondLeft.length > 0 || preserves(join.how, 'right'))) return undefined;
    return {
      plan: { ...join, left: left.plan, right: right.plan, condition: allOf(plain) },
      conditions: [...left.conditions, ...beyondLeft],
    };
  }

  private isPlain(node: Plan): boolean {
    return !exprsOf(node).some((expr) => reads(expr, this.parameters));
  }

  private split(condition: Expr): [plain: Expr[], correlated: Expr[]] {
    const parts = conjuncts(condition);
    return [
      parts.filter((part) => !reads(part, this.parameters)),
      parts.filter((part) => reads(part, this.parameters)),
    ];
  }
}
