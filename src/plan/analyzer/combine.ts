// Builds the plans that bring two frames together.
import type { Zone } from '../../compute/time/zone.js';
import { quoted, SluiceError } from '../../errors.js';
import { commonType } from '../../types/coercion.js';
import { sameType, sqlName } from '../../types/data-type.js';
import {
  allOf,
  type Attribute,
  coerce,
  column,
  type Expr,
  type Named,
  named,
  newAttribute,
  passOn,
  TRUE,
} from '../expression.js';
import { type Join, type JoinType, outputOf, type Plan } from '../logical.js';
import { fieldsIn, structOf } from '../structs.js';
import type { Syntax } from '../syntax.js';
import { backticked, resolveName } from './resolve-name.js';
import { Scope } from './resolve.js';
import { project } from './select.js';

export function alias(input: Plan, qualifier?: string): Plan {
  const output = outputOf(input).map((attribute) => ({
    ...newAttribute(attribute),
    qualifier: qualifier ?? attribute.qualifier,
  }));
  return { kind: 'alias', input, output };
}

/** The right side of a join, with identities of its own if it shares any with the left. */
function apart(right: Plan, left: Plan): Plan {
  const taken = new Set(outputOf(left).map(({ id }) => id));
  return outputOf(right).some(({ id }) => taken.has(id)) ? alias(right) : right;
}

export function joinOn(left: Plan, other: Plan, how: JoinType, on: Syntax | undefined, zone: Zone): Plan {
  const right = apart(other, left);
  const condition = on ? new Scope([left, right], zone).condition(on, 'in a join condition') : TRUE;
  return { kind: 'join', left, right, how, condition };
}

/** A join on columns that both sides have. Each appears once, at the front. */
export function joinUsing(left: Plan, other: Plan, how: JoinType, names: readonly string[], zone: Zone): Plan {
  const right = apart(other, left);
  const scope = new Scope([left, right], zone);
  const pairs = names.map((name) => [left, right].map((side) => resolveName(name, outputOf(side))));
  const condition = allOf(pairs.map((pair) => scope.call('=', pair.map(column))));
  const join: Join = { kind: 'join', left, right, how, condition };
  const output = outputOf(join);
  const joined = ({ id }: Attribute): Attribute => output.find((attribute) => attribute.id === id) as Attribute;
  const keys = pairs.map((pair): Named => {
    if (how !== 'full') return passOn(joined(pair[how === 'right' ? 1 : 0]));
    return named(either(scope, pair.map(joined).map(column)), joined(pair[0]).name);
  });
  const rest = output.filter(({ id }) => !pairs.flat().some((key) => key.id === id));
  return project(join, [...keys, ...rest.map(passOn)]);
}

/** The first of two values that is not null. */
function either(scope: Scope, values: readonly Expr[]): Expr {
  const [first, second] = values.map(fieldsIn);
  if (first.length === 0) return scope.call('coalesce', values);
  const present = scope.call(
    'or',
    values.map((value) => scope.call('isnotnull', [value])),
  );
  return structOf(
    first.map(([name, field], index) => [name, either(scope, [field, second[index][1]])]),
    present,
  );
}

/** By position. The names are those of the first frame, and the types are common to both. */
export function union(first: Plan, second: Plan): Plan {
  const [ours, theirs] = [outputOf(first), outputOf(second)];
  if (ours.length !== theirs.length) {
    const problem = `A union needs the same number of columns in both frames, but the first has ${ours.length}`;
    throw new SluiceError(
      'NUM_COLUMNS_MISMATCH',
      `${problem} and the second ${theirs.length}. Select the common ones.`,
    );
  }
  const output = ours.map(({ name, type, nullable }, index) => {
    const other = theirs[index];
    const common = commonType(type, other.type);
    if (common) return newAttribute({ name, type: common, nullable: nullable || other.nullable });
    const problem = `The union's column ${quoted(name)} is ${sqlName(type)} in the first frame and ${sqlName(other.type)} in the second.`;
    throw new SluiceError('DATATYPE_MISMATCH', `${problem} Cast one of them.`, { place: { column: name } });
  });
  if (first.kind === 'union' && output.every(({ type }, index) => sameType(type, ours[index].type))) {
    // Folding many frames together must not make a deep plan.
    const kept = ours.map((attribute, index) => ({ ...attribute, nullable: output[index].nullable }));
    return { kind: 'union', inputs: [...first.inputs, withTypes(second, kept)], output: kept };
  }
  return { kind: 'union', inputs: [withTypes(first, output), withTypes(second, output)], output };
}

export function unionByName(first: Plan, second: Plan): Plan {
  const [ours, theirs] = [outputOf(first), outputOf(second)];
  // Unequal counts are reported by `union`, and a name that the first frame repeats by `resolveName`.
  if (ours.length !== theirs.length) return union(first, second);
  ours.forEach(({ name }) => resolveName(backticked(name), ours));
  return union(
    first,
    project(
      second,
      ours.map(({ name }) => passOn(resolveName(backticked(name), theirs))),
    ),
  );
}

function withTypes(plan: Plan, wanted: readonly Attribute[]): Plan {
  const columns = outputOf(plan).map((attribute, index) => {
    const { type } = wanted[index];
    return sameType(attribute.type, type) ? passOn(attribute) : named(coerce(column(attribute), type), attribute.name);
  });
  return project(plan, columns);
}
