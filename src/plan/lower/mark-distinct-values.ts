// Computes DISTINCT aggregates with plain ones, so that no group holds a set of its values.

import { SluiceError } from '../../errors.js';
import { BOOLEAN } from '../../types/data-type.js';
import { isConstant } from '../bind.js';
import { aggregated, onlyOver } from '../build.js';
import {
  type Attribute,
  type Call,
  column,
  type Expr,
  type Named,
  named,
  newAttribute,
  passOn,
  sameExpr,
  sameItems,
  TRUE,
} from '../expression.js';
import { type Aggregate, attributesOf, isStreaming, type Plan } from '../logical.js';

export function markDistinctValues(node: Aggregate): Plan {
  const distinct = node.aggregates.filter(({ expr }) => expr.distinct);
  if (distinct.length === 0) return node;
  if (isStreaming(node)) {
    throw new SluiceError(
      'UNSUPPORTED_ON_STREAM',
      'A stream cannot have a DISTINCT aggregate. Use approx_count_distinct, or dropDuplicates before groupBy.',
    );
  }
  if (node.sessions)
    throw new SluiceError(
      'UNSUPPORTED_FEATURE',
      'Sessions cannot have a DISTINCT aggregate. Use size(collect_set(...)).',
    );
  const valuesOf = ({ expr }: Named<Call>): Expr[] => expr.args.filter((arg) => !isConstant(arg));
  const sameValues = (a: Named<Call>, b: Named<Call>): boolean => sameItems(valuesOf(a), valuesOf(b), sameExpr);
  if (node.aggregates.every((other) => other.expr.distinct && !other.expr.filtered && sameValues(other, distinct[0]))) {
    return overDistinctRows(node, valuesOf(distinct[0]));
  }

  // Each row says whether it is the first with its keys and values, and the aggregate passes over the others.
  let { input } = node;
  const marks: { readonly of: Named<Call>; readonly mark: Attribute }[] = [];
  const aggregates = node.aggregates.map((aggregate) => {
    if (!aggregate.expr.distinct) return aggregate;
    let mark = marks.find(({ of }) => sameValues(of, aggregate) && of.expr.filtered === aggregate.expr.filtered)?.mark;
    if (!mark) {
      mark = newAttribute({ name: 'is_first', type: BOOLEAN, nullable: false });
      const keys = [...node.keys, ...guarded(aggregate.expr).map((value) => named(value, 'value'))];
      input = { kind: 'deduplicate', input, keys, withinWatermark: false, mark };
      marks.push({ of: aggregate, mark });
    }
    return { ...aggregate, expr: onlyOver({ ...aggregate.expr, distinct: false }, column(mark)) };
  });
  return { ...node, input, aggregates };
}

/** The values that an aggregate reads. Those of rows that its filter leaves out are not evaluated. */
function guarded({ args, filtered: hasFilter }: Call): Expr[] {
  const values = args.filter((arg) => !isConstant(arg));
  if (!hasFilter) return values;
  return values.map((value) => ({
    kind: 'call',
    name: 'case',
    args: [args[args.length - 1], value],
    type: value.type,
    nullable: true,
  }));
}

/** Grouping by the values too removes duplicates before the exchange, where marking sends every row through it. */
function overDistinctRows(node: Aggregate, exprs: readonly Expr[]): Plan {
  const values = exprs.map((expr) => named(expr, 'value'));
  const toColumn = (arg: Expr): Expr => {
    const value = values.find(({ expr }) => sameExpr(expr, arg));
    return value ? column(value.attribute) : arg;
  };
  // With no key at all there would be a group even for no rows.
  const keys = [...node.keys, ...values];
  const input = aggregated(node.input, keys.length > 0 ? keys : [named(TRUE, 'any')]);
  const aggregates = node.aggregates.map(({ attribute, expr }) => ({
    attribute,
    expr: { ...expr, distinct: false, args: expr.args.map(toColumn) },
  }));
  return aggregated(input, attributesOf(node.keys).map(passOn), aggregates);
}
