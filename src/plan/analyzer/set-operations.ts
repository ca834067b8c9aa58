// Builds the plans that put the rows of two frames together, or take one's from the other's.

import { quoted, SluiceError } from '../../errors.js';
import type { Dialect } from '../../functions/definition.js';
import { commonType } from '../../types/coercion.js';
import { sameName, sameType, sqlName } from '../../types/data-type.js';
import { extended, joined, project, rowNumber } from '../build.js';
import { type Attribute, coerce, column, literal, named, newAttribute, passOn } from '../expression.js';
import { outputOf, type Plan } from '../logical.js';
import { call } from './call.js';
import { inShapeOf, withAllFields } from './fields-by-name.js';
import { deduplicate } from './group.js';
import { alias } from './join.js';
import { backticked, resolveName } from './resolve-name.js';

function countMismatch(
  operation: string,
  ours: readonly Attribute[],
  theirs: readonly Attribute[],
  remedy: string,
): SluiceError {
  const problem = `${operation} needs the same number of columns in both frames, but the first has ${ours.length}`;
  return new SluiceError('NUM_COLUMNS_MISMATCH', `${problem} and the second ${theirs.length}. ${remedy}`);
}

/** By position. The names are those of the first frame, and the types are common to both. */
function commonColumns(first: Plan, second: Plan, operation: string, { ansi }: Dialect): Attribute[] {
  const [ours, theirs] = [outputOf(first), outputOf(second)];
  if (ours.length !== theirs.length) throw countMismatch(operation, ours, theirs, 'Select the common ones.');
  return ours.map(({ name, type, nullable }, index) => {
    const other = theirs[index];
    const common = commonType(type, other.type, ansi);
    if (common)
      return newAttribute({
        name,
        type: common,
        nullable: nullable || other.nullable || !(ansi || sameType(type, other.type)),
      });
    const problem = `The column ${quoted(name)} is ${sqlName(type)} in the first frame and ${sqlName(other.type)} in the second.`;
    throw new SluiceError('DATATYPE_MISMATCH', `${problem} Cast one of them.`, { place: { column: name } });
  });
}

function withTypes(plan: Plan, wanted: readonly Attribute[], { ansi }: Dialect): Plan {
  const columns = outputOf(plan).map((attribute, index) => {
    const { type } = wanted[index];
    return sameType(attribute.type, type)
      ? passOn(attribute)
      : named(coerce(column(attribute), type, ansi), attribute.name);
  });
  return project(plan, columns);
}

export function union(first: Plan, second: Plan, dialect: Dialect): Plan {
  const output = commonColumns(first, second, 'A union', dialect);
  if (first.kind === 'union' && output.every(({ type }, index) => sameType(type, first.output[index].type))) {
    // Folding many frames together must not make a deep plan.
    const kept = first.output.map((attribute, index) => ({ ...attribute, nullable: output[index].nullable }));
    return { kind: 'union', inputs: [...first.inputs, withTypes(second, kept, dialect)], output: kept };
  }
  return { kind: 'union', inputs: [first, second].map((input) => withTypes(input, output, dialect)), output };
}

/** With `padded`, a column that one frame lacks is null there. Those of the second alone come last. */
export function unionByName(first: Plan, second: Plan, padded: boolean, dialect: Dialect): Plan {
  const withMissing = (plan: Plan, other: Plan): Plan => {
    const missing = missingFrom(plan, other);
    return padded && missing.length > 0
      ? extended(
          plan,
          missing.map(({ name, type }) => named(literal(null, type), name)),
        )
      : plan;
  };
  const [upper, lower] = [withMissing(first, second), withMissing(second, first)];
  const [ours, theirs] = [outputOf(upper), outputOf(lower)];
  if (ours.length !== theirs.length) {
    const names = [...missingFrom(lower, upper), ...missingFrom(upper, lower)].map(({ name }) => quoted(name));
    const remedy = `Only one has ${names.join(', ')}: drop those, or set allowMissingColumns.`;
    throw countMismatch('A union', ours, theirs, names.length > 0 ? remedy : 'Drop those whose names repeat.');
  }
  const pairs = ours.map(({ name }) => [ours, theirs].map((side) => resolveName(backticked(name), side)));
  const aligned = (plan: Plan, side: number): Plan =>
    project(
      plan,
      pairs.map((pair) => {
        const [own, model] = [column(pair[side]), padded ? withAllFields(pair[0].type, pair[1].type) : pair[0].type];
        const value = inShapeOf(own, model, padded, dialect);
        return value === own ? passOn(pair[side]) : named(value, own.name);
      }),
    );
  // A plan that is left as it is lets `union` fold many frames into one node.
  const grows = padded && pairs.some(([a, b]) => !sameType(a.type, withAllFields(a.type, b.type)));
  return union(grows ? aligned(upper, 0) : upper, aligned(lower, 1), dialect);
}

function missingFrom(plan: Plan, other: Plan): Attribute[] {
  const own = outputOf(plan);
  return outputOf(other).filter(({ name }) => !own.some((attribute) => sameName(attribute.name, name)));
}

/** The rows of the first frame that the second has too, or that it lacks. With `all`, duplicates are counted. */
export function compareRows(
  operation: 'intersect' | 'except',
  all: boolean,
  first: Plan,
  second: Plan,
  dialect: Dialect,
): Plan {
  const common = commonColumns(first, second, operation.toUpperCase(), dialect);
  // The third copy of a row is matched by the third copy on the other side.
  const counted = (input: Plan): Plan => ({
    kind: 'analytic',
    input,
    calls: [rowNumber(outputOf(input).map(column), [])],
  });
  const [left, right] = [withTypes(first, common, dialect), alias(withTypes(second, common, dialect))].map((side) =>
    all ? counted(side) : side,
  );
  const equal = outputOf(left).map((attribute, index) =>
    call('<=>', [column(attribute), column(outputOf(right)[index])], dialect),
  );
  const kept = joined(left, right, operation === 'intersect' ? 'semi' : 'anti', equal);
  return all ? project(kept, outputOf(left).slice(0, -1).map(passOn)) : deduplicate(kept, [], false);
}
