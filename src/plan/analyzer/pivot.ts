// Turns rows into columns, and back.

import { invalidArgument } from '../../arguments.js';
import { canCast } from '../../compute/cast.js';
import { SluiceError } from '../../errors.js';
import { widerType } from '../../types/coercion.js';
import { BIGINT, type DataType, isNumeric, sqlName, STRING, VOID } from '../../types/data-type.js';
import { evaluateConstant, isConstant } from '../bind.js';
import { onlyOver } from '../build.js';
import { coerce, type Expr, exprsIn, literal, mapArgs, type Named, named, newAttribute, TRUE } from '../expression.js';
import { attributesOf, type Plan } from '../logical.js';
import type { Syntax } from '../syntax.js';
import { describe } from './call.js';
import { hasAggregate, Scope } from './scope.js';

/** A column for each value and each result. With several results, their names are added to the value's. */
export function pivotColumns(
  subject: Expr,
  values: readonly Syntax[],
  results: readonly Named[],
  scope: Scope,
): Named[] {
  // Spark has a faster way for such results, in which a cell with no rows is null even for a count.
  const nullIfEmpty = results.every(({ expr: { type } }) => isNumeric(type) || type.kind === 'boolean');
  return values.flatMap((syntax) => {
    const value = scope.expr(syntax);
    if (!isConstant(value) || !canCast(value.type, subject.type, 'ansi'))
      throw new SluiceError(
        'INVALID_ARGUMENT',
        `A pivot's values must be constants of ${sqlName(subject.type)}, but one is ${describe(value, scope.environment.zone)}.`,
      );
    const name =
      syntax.kind === 'alias'
        ? syntax.names[0]
        : ((evaluateConstant(coerce(value, STRING), scope.environment.zone) ?? 'null') as string);
    const matches = scope.call('<=>', subject, coerce(value, subject.type, scope.environment.ansi));
    const restricted = (expr: Expr): Expr =>
      expr.kind === 'aggregate' ? onlyOver(expr, matches) : mapArgs(expr, restricted);
    const hasRows = scope.call('>', onlyOver(scope.call('count', TRUE), matches), literal(0, BIGINT));
    return results.map(({ attribute, expr }) => {
      if (!hasAggregate(expr))
        throw new SluiceError('INVALID_ARGUMENT', `A pivot needs aggregates, but ${scope.text(expr)} is none.`);
      const needsTest = nullIfEmpty && !(expr.kind === 'aggregate' && expr.nullable);
      return named(
        needsTest ? scope.call('case', hasRows, restricted(expr)) : restricted(expr),
        results.length > 1 ? `${name}_${attribute.name}` : name,
      );
    });
  });
}

/** Each row once for every one of `values`, with the `kept` columns, then that one's name, then its value. */
export function unpivot(
  input: Plan,
  kept: readonly Named[],
  values: readonly Named[],
  names: readonly [string, string],
  ansi: boolean,
): Plan {
  const type = values.reduce<DataType | undefined>((wider, { expr }) => wider && widerType(wider, expr.type), VOID);
  if (values.length === 0) throw invalidArgument('The columns to unpivot', 'one or more', []);
  if (!type) {
    const types = values.map(({ attribute }) => `${attribute.name} is ${sqlName(attribute.type)}`).join(', ');
    throw new SluiceError('DATATYPE_MISMATCH', `The columns to unpivot need a common type, but ${types}. Cast them.`);
  }
  const added = [
    { name: names[0], type: STRING, nullable: false },
    { name: names[1], type, nullable: true },
  ];
  return {
    kind: 'expand',
    input,
    projections: values.map(({ attribute, expr }) => [
      ...exprsIn(kept),
      literal(attribute.name, STRING),
      coerce(expr, type, ansi),
    ]),
    output: [...attributesOf(kept), ...added.map(newAttribute)],
  };
}
