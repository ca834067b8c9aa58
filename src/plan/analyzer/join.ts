// Builds joins.
import { joined, project } from '../build.js';
import { type Attribute, column, type Expr, type Named, named, newId, passOn, TRUE } from '../expression.js';
import { type Join, type JoinType, outputOf, type Plan } from '../logical.js';
import { fieldsIn, structOf } from '../structs.js';
import { resolved, type Syntax } from '../syntax.js';
import type { Environment } from './environment.js';
import { equality } from './resolve-call.js';
import { resolveName } from './resolve-name.js';
import { Scope } from './scope.js';

export function alias(input: Plan, qualifier?: string): Plan {
  const below = outputOf(input);
  // A column that is there twice stays one column.
  const ids = new Map(below.map(({ id }) => [id, newId()]));
  const output = below.map(({ id, name, type, nullable, qualifier: own }) => ({
    id: ids.get(id) as number,
    name,
    type,
    nullable,
    qualifier: qualifier ?? own,
  }));
  return { kind: 'alias', input, output };
}

/** The right side of a join, with identities of its own if it shares any with the left. */
function apart(right: Plan, left: Plan): Plan {
  const taken = new Set(outputOf(left).map(({ id }) => id));
  return outputOf(right).some(({ id }) => taken.has(id)) ? alias(right) : right;
}

export function joinOn(left: Plan, other: Plan, how: JoinType, on: Syntax | undefined, environment: Environment): Join {
  const right = apart(other, left);
  const condition = on
    ? new Scope([left, right], environment).condition(acrossSides(on, left, right), 'in a join condition')
    : TRUE;
  return { kind: 'join', left, right, how, condition };
}

/** In a self-join, `df.col('id').eq(df.col('id'))` can only be meant to compare the two sides. */
function acrossSides(syntax: Syntax, left: Plan, right: Plan): Syntax {
  if (syntax.kind !== 'call') return syntax;
  const origins = syntax.args.map((arg) => (arg.kind === 'name' ? arg.origin?.id : undefined));
  const isTrivial = ['=', '<=>'].includes(syntax.name) && origins[0] !== undefined && origins[0] === origins[1];
  const args = syntax.args.map((arg, index) =>
    isTrivial && arg.kind === 'name'
      ? resolved(column(resolveName(arg.text, outputOf(index === 0 ? left : right))))
      : acrossSides(arg, left, right),
  );
  return { ...syntax, args };
}

/** A join on columns that both sides have. Each appears once, at the front, and each side's own is hidden. */
export function joinUsing(
  left: Plan,
  other: Plan,
  how: JoinType,
  names: readonly string[],
  environment: Environment,
): Plan {
  const right = apart(other, left);
  const scope = new Scope([left, right], environment);
  const pairs = names.map((name) => [left, right].map((side) => resolveName(name, outputOf(side))));
  const join = joined(
    left,
    right,
    how,
    pairs.map(([a, b]) => equality(column(a), column(b), scope)),
  );
  const output = outputOf(join);
  const afterJoin = ({ id }: Attribute): Attribute => output.find((attribute) => attribute.id === id) as Attribute;
  const keys = pairs.map((pair): Named => {
    if (how !== 'full') return passOn(afterJoin(pair[how === 'right' ? 1 : 0]));
    return named(either(scope, pair.map(afterJoin).map(column)), afterJoin(pair[0]).name);
  });
  const isKey = ({ id }: Attribute): boolean => pairs.flat().some((key) => key.id === id);
  const merged = output.filter(
    (attribute) => isKey(attribute) && !keys.some((key) => key.attribute.id === attribute.id),
  );
  const rest = [
    ...merged.map((attribute) => ({ ...attribute, hidden: true })),
    ...output.filter((attribute) => !isKey(attribute)),
  ];
  return project(join, [...keys, ...rest.map(passOn)]);
}

export function withoutHidden(plan: Plan): Plan {
  const output = outputOf(plan);
  return output.some(({ hidden }) => hidden) ? project(plan, output.filter(({ hidden }) => !hidden).map(passOn)) : plan;
}

/** The first of two values that is not null. */
function either(scope: Scope, values: readonly Expr[]): Expr {
  const [first, second] = values.map(fieldsIn);
  if (first.length === 0) return scope.call('coalesce', ...values);
  const present = scope.call('or', ...values.map((value) => scope.call('isnotnull', value)));
  return structOf(
    first.map(([name, field], index) => [name, either(scope, [field, second[index][1]])]),
    present,
  );
}
