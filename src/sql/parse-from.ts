// What a query reads: tables, joins and pivots.

import type { JoinType } from '../plan/logical.js';
import { type CallSyntax, callSyntax, type Syntax } from '../plan/syntax.js';
import type { JoinClause, PivotClause, Relation, TableAlias, UnpivotClause } from './ast.js';
import { Cursor } from './cursor.js';
import { parseAliased, parseExpression, parseList, parseValue } from './parse-expression.js';
import { parseIdentifier, seesSubquery } from './parse-primary.js';
import { parseQuery } from './parse-query.js';

const JOIN_WORDS: Readonly<Record<string, JoinType>> = {
  JOIN: 'inner',
  'INNER JOIN': 'inner',
  'CROSS JOIN': 'inner',
  'LEFT JOIN': 'left',
  'LEFT OUTER JOIN': 'left',
  'RIGHT JOIN': 'right',
  'RIGHT OUTER JOIN': 'right',
  'FULL JOIN': 'full',
  'FULL OUTER JOIN': 'full',
  'SEMI JOIN': 'semi',
  'LEFT SEMI JOIN': 'semi',
  'ANTI JOIN': 'anti',
  'LEFT ANTI JOIN': 'anti',
};

/** As in Spark, a comma binds as tightly as JOIN does. */
export function parseFrom(cursor: Cursor): Relation {
  for (let input = parseTable(cursor); ;) {
    const { at } = cursor;
    const next = parseJoin(cursor, input) ?? parsePivot(cursor, input) ?? parseUnpivot(cursor, input);
    if (next) input = next.kind === 'unpivot' ? withOptionalAlias(cursor, { ...next, at }) : { ...next, at };
    else if (cursor.accept('LATERAL VIEW')) input = parseLateralView(cursor, input);
    else return input;
  }
}

function parseJoin(cursor: Cursor, left: Relation): JoinClause | undefined {
  const natural = cursor.accept('NATURAL');
  const words = cursor.oneOf(',', ...Object.keys(JOIN_WORDS));
  if (natural && [undefined, ',', 'CROSS JOIN'].includes(words))
    throw cursor.error('NATURAL needs an inner or an outer JOIN.');
  if (words === undefined) return undefined;
  const join = {
    kind: 'join',
    left,
    how: words === ',' ? 'inner' : JOIN_WORDS[words],
    lateral: cursor.accept('LATERAL'),
    right: parseTable(cursor),
  } as const;
  if (natural) return { ...join, using: 'natural' };
  if (words !== ',' && cursor.accept('ON')) return { ...join, on: parseExpression(cursor) };
  return words !== ',' && cursor.accept('USING') ? { ...join, using: cursor.names() } : join;
}

export function parseTable(cursor: Cursor): Relation {
  return withOptionalAlias(cursor, parseUnaliased(cursor));
}

function parseUnaliased(cursor: Cursor): Relation {
  const { at } = cursor;
  if (seesSubquery(cursor)) return { kind: 'query', at, query: cursor.bracketed(() => parseQuery(cursor)) };
  if (cursor.sees('(')) return cursor.bracketed(() => parseFrom(cursor));
  if (cursor.sees('IDENTIFIER (')) return { kind: 'table', at, name: parseIdentifier(cursor) };
  if (cursor.accept('VALUES')) {
    const rows = cursor.list(() => parseExpression(cursor));
    return {
      kind: 'values',
      at,
      rows: rows.map((row) => (row.kind === 'call' && row.name === 'struct' ? row.args : [row])),
    };
  }
  if (!cursor.seesAlias()) throw cursor.unexpected('a table');
  if (cursor.spelling(1) === '(') return { kind: 'function', at, call: parseTableFunction(cursor) };
  let name = cursor.name();
  while (cursor.accept('.')) name += `.${cursor.name()}`;
  return { kind: 'table', at, name };
}

function parseTableFunction(cursor: Cursor): CallSyntax {
  return callSyntax(cursor.name('a function').toLowerCase(), ...(cursor.accept('( )') ? [] : parseList(cursor)));
}

function withOptionalAlias(cursor: Cursor, input: Relation): Relation {
  return cursor.accept('AS') || cursor.seesAlias()
    ? { kind: 'aliased', at: input.at, input, alias: parseTableAlias(cursor) }
    : input;
}

export function parseTableAlias(cursor: Cursor): TableAlias {
  const [{ at }, name] = [cursor, cursor.name()];
  return { at, name, columns: cursor.sees('(') && !seesSubquery(cursor) ? cursor.names() : undefined };
}

function parseLateralView(cursor: Cursor, input: Relation): Relation {
  const [outer, { at }, call] = [cursor.accept('OUTER'), cursor, parseTableFunction(cursor)];
  const name = cursor.seesAlias() ? cursor.name() : call.name;
  const columns = cursor.accept('AS') || cursor.seesAlias() ? cursor.list(() => cursor.name()) : undefined;
  return {
    kind: 'lateralView',
    at,
    input,
    call: outer ? { ...call, name: call.name.replace(/(_outer)?$/, '_outer') } : call,
    alias: { at, name, columns },
  };
}

function parseInList(cursor: Cursor): Syntax[] {
  cursor.expect('IN');
  return cursor.bracketed(() => cursor.list(() => parseAliased(cursor)));
}

function parsePivot(cursor: Cursor, input: Relation): PivotClause | undefined {
  if (!cursor.accept('PIVOT')) return undefined;
  return cursor.bracketed(() => {
    const aggregates = cursor.list(() => parseAliased(cursor));
    cursor.expect('FOR');
    return { kind: 'pivot', input, aggregates, subject: parseValue(cursor), values: parseInList(cursor) };
  });
}

function parseUnpivot(cursor: Cursor, input: Relation): UnpivotClause | undefined {
  if (!cursor.accept('UNPIVOT')) return undefined;
  const keepsNulls = cursor.oneOf('INCLUDE NULLS', 'EXCLUDE NULLS') === 'INCLUDE NULLS';
  return cursor.bracketed(() => {
    const valueColumns = cursor.sees('(') ? cursor.names() : [cursor.name()];
    cursor.expect('FOR');
    return { kind: 'unpivot', input, keepsNulls, nameColumn: cursor.name(), valueColumns, values: parseInList(cursor) };
  });
}
