// Runs what `session.sql` is given.

import { invalidArgument, isPlainObject } from '../arguments.js';
import type { Value } from '../compute/interop/values.js';
import { findTable } from '../plan/analyzer/environment.js';
import { memoryScan } from '../plan/build.js';
import type { Plan } from '../plan/logical.js';
import { resolved, type Syntax } from '../plan/syntax.js';
import { buildQuery, withColumnNames } from '../sql/build-query.js';
import { parseStatement } from '../sql/parse-query.js';
import { Column, valueSyntax } from './column.js';
import { Context } from './context.js';

export type SqlParameter = Value | readonly SqlParameter[] | Column;
export type SqlParameters = Readonly<Record<string, SqlParameter>> | readonly SqlParameter[];

function bound(value: unknown): Syntax {
  const syntax = valueSyntax(value);
  // A number from outside is never the position of a column.
  return syntax.kind === 'literal' ? resolved(syntax) : syntax;
}

/** @internal A statement that is no query takes effect at once, and gives a frame with nothing in it. */
export function runStatement(context: Context, text: string, given: SqlParameters): Plan {
  if (!Array.isArray(given) && !isPlainObject(given))
    throw invalidArgument('The parameters', 'an object or a list', given);
  const parameters = Array.isArray(given)
    ? given.map(bound)
    : new Map(Object.entries(given).map(([name, value]) => [name, bound(value)]));
  const [statement, { environment }] = [parseStatement(text, parameters), context];
  if (statement.kind === 'query') return buildQuery(statement.query, environment);
  if (statement.kind === 'createView') {
    context.defineView(
      statement.alias.name,
      withColumnNames(buildQuery(statement.query, environment), statement.alias),
      statement.replaces,
    );
  } else {
    if (!statement.ifExists) findTable(statement.name, environment);
    context.tables.delete(statement.name.toLowerCase());
  }
  return memoryScan({ length: 0, columns: [] }, []);
}
