// Builds the plans that put the rows of two frames together, or take one's from the other's.

import { quoted, SluiceError } from '../../errors.js';
import type { Dialect } from '../../functions/definition.js';
import { commonType } from '../../types/coercion.js';
import { type DataType, sameName, sameType, sqlName } from '../../types/data-type.js';
import { extended, joined, project, rowNumber } from '../build.js';
import { type Attribute, coerce, column, type Expr, literal, named, newAttribute, passOn } from '../expression.js';
import { outputOf, type Plan } from '../logical.js';
import { fieldNamed, structOf } from '../structs.js';
import { call } from './call.js';
import { deduplicate } from './group.js';
import { alias } from './join.js';
import { backticked, resolveName } from './resolve-name.js';

/** By position. The names are those of the first frame, and the types are common to both. */
function commonColumns(first: Plan, second: Plan, operation: string, { ansi }: Dialect): Attribute[] {
  const [ours, theirs] = [outputOf(first), outputOf(second)];
  if (ours.length !== theirs.length) {
    const problem = `${operation} needs the same number of columns in both frames, but the first has ${ours.length}`;
    throw new SluiceError(
      'NUM_COLUMNS_MISMATCH',
      `${problem} and the second ${theirs.length}. Select the common ones.`,
    );
  }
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
    const missing = outputOf(other).filter(({ name }) => !outputOf(plan).some((own) => sameName(own.name, name)));
    return padded && missing.length > 0
      ? extended(
          plan,
          missing.map(({ name, type }) => named(literal(null, type), name)),
        )
      : plan;
  };
  const [upper, lower] = [withMissing(first, second), withMissing(second, first)];
  const [ours, theirs] = [outputOf(upper), outputOf(lower)];
  // Unequal counts are reported by `union`, and a name that the first frame repeats by `resolveName`.
  if (ours.length !== theirs.length) return union(upper, lower, dialect);
  ours.forEach(({ name }) => resolveName(backticked(name), ours));
  const matched = ours.map(({ name, type }) =>
    named(inFieldOrder(column(resolveName(backticked(name), theirs)), type, dialect), name),
  );
  return union(upper, project(lower, matched), dialect);
}

/** A struct with its fields in the order of the same names in `model`, since a cast goes by position. */
function inFieldOrder(expr: Expr, model: DataType, dialect: Dialect): Expr {
  if (
    expr.type.kind !== 'struct' ||
    model.kind !== 'struct' ||
    sameType(expr.type, model) ||
    expr.type.fields.length !== model.fields.length
  )
    return expr;
  const fields = model.fields.map(
    ({ name, type }) =>
      [name, inFieldOrder(fieldNamed(expr, name, "The second frame's struct"), type, dialect)] as const,
  );
  return structOf(fields, call('isnotnull', [expr], dialect));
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
