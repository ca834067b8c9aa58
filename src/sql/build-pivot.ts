// PIVOT and UNPIVOT. Each keeps the columns that it does not read.

import { renamed, resolveColumns } from '../plan/analyzer/columns.js';
import type { Environment } from '../plan/analyzer/environment.js';
import { aggregate } from '../plan/analyzer/group.js';
import { pivotColumns, unpivot } from '../plan/analyzer/pivot.js';
import { Scope } from '../plan/analyzer/scope.js';
import { filtered, project } from '../plan/build.js';
import { type Expr, exprsIn, type Named, named, passOn, reads } from '../plan/expression.js';
import { outputOf, type Plan } from '../plan/logical.js';
import { located } from '../plan/sql-position.js';
import { fieldsIn, structOf } from '../plan/structs.js';
import type { Syntax } from '../plan/syntax.js';
import type { PivotClause, UnpivotClause } from './ast.js';

export function buildPivot(input: Plan, clause: PivotClause, environment: Environment): Plan {
  const scope = new Scope([input], environment);
  const subject = scope.scalar(clause.subject, 'pivoted on');
  const results = clause.aggregates.flatMap((syntax) => resolveColumns(syntax, scope));
  const columns = pivotColumns(subject, clause.values, results, scope);
  return aggregate({ input, source: input, keys: unread([subject, ...exprsIn(results)], scope) }, columns, environment);
}

export function buildUnpivot(
  input: Plan,
  { keepsNulls, nameColumn, valueColumns, ...clause }: UnpivotClause,
  environment: Environment,
): Plan {
  const scope = new Scope([input], environment);
  const isSingle = valueColumns.length === 1;
  const values = clause.values.flatMap((syntax) =>
    isSingle ? resolveColumns(syntax, scope) : asRow(syntax, valueColumns, scope),
  );
  const rows = unpivot(input, unread(exprsIn(values), scope), values, [nameColumn, valueColumns[0]], environment.ansi);
  const output = outputOf(rows).map(passOn);
  const parts = isSingle
    ? output.splice(-1)
    : fieldsIn((output.pop() as Named).expr).map(([name, value]) => named(value, name));
  const hasValue = parts.map(({ expr }) => scope.call('isnotnull', expr)).reduce((a, b) => scope.call('or', a, b));
  return project(filtered(rows, keepsNulls ? [] : [hasValue]), [...output, ...parts]);
}

function unread(exprs: readonly Expr[], scope: Scope): Named[] {
  return scope.attributes.filter((attribute) => !exprs.some((expr) => reads(expr, [attribute]))).map(passOn);
}

/** `(a, b)` as a struct with the fields `names`. It is called `a_b` unless it has an alias. */
function asRow(syntax: Syntax, names: readonly string[], scope: Scope): Named {
  const fields = fieldsIn(scope.expr(syntax));
  const values = located(syntax.at, () =>
    renamed(
      fields.map(([name, value]) => named(value, name)),
      names,
    ),
  );
  const row = structOf(values.map(({ attribute, expr }) => [attribute.name, expr]));
  return named(row, syntax.kind === 'alias' ? syntax.names[0] : fields.map(([name]) => name).join('_'));
}
