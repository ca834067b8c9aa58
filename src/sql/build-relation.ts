// From what FROM names to a plan. Every mention of a table gets columns of its own identity.

import { vectorOf } from '../compute/datum.js';
import type { Exact } from '../compute/exact.js';
import { quoted, SluiceError, suggest } from '../errors.js';
import { findFunction, FUNCTION_NAMES } from '../functions/registry.js';
import { describe } from '../plan/analyzer/call.js';
import { resolveColumns } from '../plan/analyzer/columns.js';
import { type Environment, findTable } from '../plan/analyzer/environment.js';
import { deduplicate } from '../plan/analyzer/group.js';
import { alias, joinOn, joinUsing, withoutHidden } from '../plan/analyzer/join.js';
import { asNamePart } from '../plan/analyzer/resolve-name.js';
import { Scope } from '../plan/analyzer/scope.js';
import { compareRows, union } from '../plan/analyzer/set-operations.js';
import { evaluateConstant, isConstant } from '../plan/bind.js';
import { extended, memoryScan, project, rangeScan } from '../plan/build.js';
import { coerce, named, newAttribute } from '../plan/expression.js';
import { outputOf, type Plan } from '../plan/logical.js';
import { located, sqlError, type SqlPosition } from '../plan/sql-position.js';
import type { CallSyntax, Syntax } from '../plan/syntax.js';
import { castsImplicitly, widerType } from '../types/coercion.js';
import { BIGINT, type DataType, type Field, sameName, sqlName, VOID } from '../types/data-type.js';
import type { JoinClause, Relation, Select, TableAlias } from './ast.js';
import { buildPivot, buildUnpivot } from './build-pivot.js';
import { buildQuery, withColumnNames } from './build-query.js';
import { buildSelect, oneRow } from './build-select.js';

export function buildRelation(relation: Relation | Select, environment: Environment): Plan {
  return located(relation.at, () => build(relation, environment));
}

function build(relation: Relation | Select, environment: Environment): Plan {
  const visible = (inner: Relation | Select): Plan => withoutHidden(buildRelation(inner, environment));
  switch (relation.kind) {
    case 'select':
      return buildSelect(relation, [], environment);
    case 'table':
      return alias(findTable(relation.name, environment), relation.name);
    case 'query':
      return alias(buildQuery(relation.query, environment), '');
    case 'aliased':
      return alias(withColumnNames(visible(relation.input), relation.alias), relation.alias.name);
    case 'values':
      return buildValues(relation.rows, environment);
    case 'function':
      return relation.call.name === 'range'
        ? buildRange(relation.call, environment)
        : generated(oneRow(), relation.call, undefined, environment);
    case 'lateralView':
      return generated(buildRelation(relation.input, environment), relation.call, relation.alias, environment);
    case 'join':
      return buildJoin(relation, environment);
    case 'pivot':
      return buildPivot(visible(relation.input), relation, environment);
    case 'unpivot':
      return buildUnpivot(visible(relation.input), relation, environment);
    case 'union': {
      // In a loop, since generated SQL may join thousands of queries.
      const run = [relation];
      for (let { left } = relation; left.kind === 'union'; left = left.left) run.unshift(left);
      return run.reduce(
        (before, { right, all, at }) =>
          located(at, () => {
            const rows = union(before, visible(right), environment);
            return all ? rows : deduplicate(rows, [], false);
          }),
        visible(run[0].left),
      );
    }
    default:
      return compareRows(relation.kind, relation.all, visible(relation.left), visible(relation.right), environment);
  }
}

function buildJoin({ how, on, using, lateral, ...sides }: JoinClause, environment: Environment): Plan {
  const left = buildRelation(sides.left, environment);
  if (lateral) {
    if (using || (how !== 'inner' && how !== 'left'))
      throw new SluiceError(
        'INVALID_ARGUMENT',
        'A LATERAL join must be an inner or a left one, with no USING or NATURAL.',
      );
    const inner = new Scope([left], environment).correlated();
    return {
      ...joinOn(left, buildRelation(sides.right, inner), how, on, environment),
      correlation: inner.outer.captured,
    };
  }
  const right = buildRelation(sides.right, environment);
  if (!using) return joinOn(left, right, how, on, environment);
  const [ours, theirs] = [left, right].map((side) => outputOf(withoutHidden(side)).map(({ name }) => name));
  const names = using === 'natural' ? ours.filter((name) => theirs.some((other) => sameName(name, other))) : using;
  return joinUsing(left, right, how, names.map(asNamePart), environment);
}

function generated(input: Plan, call: CallSyntax, names: TableAlias | undefined, environment: Environment): Plan {
  if (findFunction(call.name)?.kind !== 'generator') {
    const choices = ['range', ...FUNCTION_NAMES.filter((name) => findFunction(name)?.kind === 'generator')];
    throw new SluiceError(
      'UNRESOLVED_ROUTINE',
      `There is no function ${quoted(call.name)} that makes a table. ${suggest(call.name, choices)}`,
    );
  }
  const columns = resolveColumns(
    names?.columns ? { kind: 'alias', operand: call, names: names.columns } : call,
    new Scope([input], environment),
  );
  return extended(
    input,
    columns.map(({ attribute, expr }) => ({ attribute: { ...attribute, qualifier: names?.name }, expr })),
  );
}

function buildRange({ args }: CallSyntax, environment: Environment): Plan {
  if (args.length < 1 || args.length > 4)
    throw new SluiceError(
      'WRONG_NUM_ARGS',
      `range takes [start, ]end[, step], but was given ${args.length} arguments.`,
    );
  const scope = new Scope([], environment);
  const values = args.map((syntax) => {
    const expr = scope.expr(syntax);
    const value =
      isConstant(expr) && castsImplicitly(expr.type, BIGINT)
        ? evaluateConstant(coerce(expr, BIGINT), environment.zone)
        : null;
    if (value !== null) return value as Exact;
    throw new SluiceError(
      'DATATYPE_MISMATCH',
      `range takes constant numbers, but was given ${describe(expr, environment.zone)}.`,
    );
  });
  const [start, end, step = 1] = values.length === 1 ? [0, ...values] : values;
  return rangeScan(start, end, step);
}

function buildValues(written: readonly (readonly Syntax[])[], environment: Environment): Plan {
  const { zone, ansi } = environment;
  const scope = new Scope([], environment);
  const rows = written.map((row) => {
    if (row.length === written[0].length) return row.map((syntax) => scope.scalar(syntax, 'in VALUES'));
    throw sqlError(
      'NUM_COLUMNS_MISMATCH',
      row[0].at as SqlPosition,
      `This row has ${row.length} values, but the first has ${written[0].length}.`,
    );
  });
  const fields = written[0].map((_, index): Field => {
    const [name, cells] = [`col${index + 1}`, rows.map((row) => row[index])];
    const type = cells.reduce<DataType | undefined>((wider, cell) => wider && widerType(wider, cell.type), VOID);
    if (type) return { name, type, nullable: cells.some(({ nullable }) => nullable) };
    const types = [...new Set(cells.map((cell) => sqlName(cell.type)))].join(', ');
    throw new SluiceError('DATATYPE_MISMATCH', `Column ${index + 1} of VALUES mixes ${types}. Cast them to one type.`);
  });
  const cast = rows.map((row) => row.map((cell, index) => coerce(cell, fields[index].type, ansi)));
  if (!cast.flat().every(isConstant)) {
    const inputs = cast.map((row) =>
      project(
        oneRow(),
        row.map((cell, index) => named(cell, fields[index].name)),
      ),
    );
    return { kind: 'union', inputs, output: fields.map(newAttribute) };
  }
  const columns = fields.map(({ type }, index) =>
    vectorOf(
      type,
      cast.map((row) => evaluateConstant(row[index], zone)),
    ),
  );
  return memoryScan({ length: rows.length, columns }, fields);
}
