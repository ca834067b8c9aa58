// Computes a correlated subquery for all outer rows at once. The domain is the distinct values that it reads of them.
// That is joined in below the places that read those values, and every node above keeps the values' rows apart.
// The method is that of Neumann and Kemper, "Unnesting Arbitrary Queries".

import type { Dialect } from '../../functions/definition.js';
import { INT } from '../../types/data-type.js';
import { call } from '../analyzer/call.js';
import { aggregated, extended, filtered, joined, onlyOver, project, rowNumber } from '../build.js';
import {
  allOf,
  type Attribute,
  column,
  conjuncts,
  type Expr,
  literal,
  type Named,
  named,
  newAttribute,
  type Over,
  passOn,
  substitute,
  TRUE,
} from '../expression.js';
import {
  type Aggregate,
  attributesOf,
  type Join,
  type Limit,
  mapExprs,
  outputOf,
  type Plan,
  planReads,
  preserves,
  type Union,
} from '../logical.js';

/** A plan's rows for every value of the domain, and that value as columns of it. */
interface OverDomain {
  readonly plan: Plan;
  readonly values: readonly Expr[];
}

export function overDomain(root: Plan, parameters: readonly Attribute[], domain: Plan, dialect: Dialect): OverDomain {
  const asColumns = (values: readonly Expr[]): Named[] =>
    values.map((value, index) => named(value, parameters[index].name));
  const valuesOf = (columns: readonly Named[]): Expr[] => attributesOf(columns).map(column);
  const equal = (a: readonly Expr[], b: readonly Expr[]): Expr[] =>
    a.map((value, index) => call('<=>', [value, b[index]], dialect));

  function copyOfDomain(): OverDomain {
    const columns = asColumns(outputOf(domain).map(column));
    return { plan: project(domain, columns), values: valuesOf(columns) };
  }

  function reading<Node extends Plan>(node: Node, values: readonly Expr[]): Node {
    const definitions = parameters.map((attribute, index) => ({ attribute, expr: values[index] }));
    return mapExprs(node, (expr) => substitute(expr, definitions)) as Node;
  }

  function push(plan: Plan): OverDomain {
    if (plan.kind === 'scan' || !planReads(plan, parameters)) {
      const { plan: copy, values } = copyOfDomain();
      return { plan: joined(plan, copy, 'inner', []), values };
    }
    if (plan.kind === 'join') return throughJoin(plan);
    if (plan.kind === 'union') return throughUnion(plan);
    if (plan.kind === 'limit') return throughLimit(plan);
    const { plan: input, values } = push(plan.input);
    const [node, columns] = [reading({ ...plan, input }, values), asColumns(values)];
    switch (node.kind) {
      case 'project':
        return { plan: { ...node, columns: [...node.columns, ...columns] }, values: valuesOf(columns) };
      case 'expand': {
        const projections = node.projections.map((exprs) => [...exprs, ...values]);
        return {
          plan: { ...node, projections, output: [...node.output, ...attributesOf(columns)] },
          values: valuesOf(columns),
        };
      }
      case 'aggregate':
        if (node.keys.length === 0) return aggregateAll({ ...(plan as Aggregate), input }, values);
        return { plan: { ...node, keys: [...node.keys, ...columns] }, values: valuesOf(columns) };
      case 'deduplicate':
        return { plan: { ...node, keys: [...node.keys, ...columns] }, values };
      case 'analytic':
        return {
          plan: mapExprs(node, (over) => ({
            ...(over as Over),
            partitionBy: [...(over as Over).partitionBy, ...values],
          })),
          values,
        };
      default:
        return { plan: node, values };
    }
  }

  /** Every value of the domain gets its row, even one that has no input. */
  function aggregateAll(node: Aggregate, inputValues: readonly Expr[]): OverDomain {
    const [{ plan: all, values }, present] = [copyOfDomain(), named(TRUE, 'present')];
    const input = joined(all, extended(node.input, [present]), 'left', equal(values, inputValues));
    const aggregates = reading(node, values).aggregates.map(({ attribute, expr }) => ({
      attribute,
      expr: onlyOver(expr, column({ ...present.attribute, nullable: true })),
    }));
    const keys = asColumns(values);
    return { plan: aggregated(input, keys, aggregates), values: valuesOf(keys) };
  }

  function throughLimit({ input: below, count, offset = 0 }: Limit): OverDomain {
    const { plan: input, values } = push(below.kind === 'sort' ? below.input : below);
    const place = rowNumber(values, below.kind === 'sort' ? reading(below, values).keys : []);
    const bound = (test: string, rows: number): Expr =>
      call(test, [column(place.attribute), literal(Math.min(rows, 2 ** 31 - 1), INT)], dialect);
    return {
      plan: filtered({ kind: 'analytic', input, calls: [place] }, [bound('>', offset), bound('<=', offset + count)]),
      values,
    };
  }

  function throughUnion(union: Union): OverDomain {
    const inputs = union.inputs.map((input) => {
      const { plan, values } = push(input);
      return project(plan, [...outputOf(input).map(passOn), ...asColumns(values)]);
    });
    const added = parameters.map(newAttribute);
    return { plan: { kind: 'union', inputs, output: [...union.output, ...added] }, values: added.map(column) };
  }

  function throughJoin(join: Join): OverDomain {
    const left = push(join.left);
    const node = reading({ ...join, left: left.plan }, left.values);
    if (!preserves(join.how, 'right') && !planReads(join.right, parameters)) return { plan: node, values: left.values };
    const right = push(join.right);
    const both = {
      ...node,
      right: right.plan,
      condition: allOf([...equal(left.values, right.values), ...conjuncts(node.condition)]),
    };
    if (!preserves(join.how, 'right')) return { plan: both, values: left.values };
    const columns = asColumns(
      left.values.map((value, index) => call('coalesce', [{ ...value, nullable: true }, right.values[index]], dialect)),
    );
    return { plan: extended(both, columns), values: valuesOf(columns) };
  }

  return push(root);
}
