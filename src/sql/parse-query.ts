// Statements, queries and their clauses.

import { quoted } from '../errors.js';
import { cubeOf, rollupOf } from '../plan/analyzer/aggregation.js';
import { located, sqlError, type SqlPosition } from '../plan/sql-position.js';
import { callSyntax, type Syntax, type WindowSyntax } from '../plan/syntax.js';
import { sameName } from '../types/data-type.js';
import type { Query, Relation, Select, Statement } from './ast.js';
import { type Bindings, Cursor } from './cursor.js';
import { parseWindow } from './parse-call.js';
import { parseAliased, parseExpression, parseSortKey, withAlias, withDirection } from './parse-expression.js';
import { parseFrom, parseTable, parseTableAlias } from './parse-from.js';

export function parseStatement(text: string, parameters: Bindings): Statement {
  const cursor = new Cursor(text, parameters);
  const statement = located(
    undefined,
    (): Statement => parseViewStatement(cursor) ?? { kind: 'query', query: parseQuery(cursor) },
  );
  while (cursor.accept(';'));
  cursor.finish();
  return statement;
}

/** What `F.expr` takes: an item of a select list, or a sort key. Spark reads the `desc` of `dob desc` as an alias. */
export function parseColumn(text: string): Syntax {
  const cursor = new Cursor(text);
  const operand = located(undefined, () => parseExpression(cursor));
  const column = ['ASC', 'DESC', 'NULLS'].includes(cursor.spelling())
    ? withDirection(cursor, operand)
    : withAlias(cursor, operand, true);
  cursor.finish();
  return column;
}

function parseViewStatement(cursor: Cursor): Statement | undefined {
  if (cursor.accept('DROP VIEW'))
    return { kind: 'dropView', ifExists: cursor.accept('IF EXISTS'), name: cursor.name() };
  if (!cursor.accept('CREATE')) return undefined;
  const replaces = cursor.accept('OR REPLACE');
  if (!cursor.oneOf('TEMPORARY VIEW', 'TEMP VIEW'))
    throw cursor.unexpected('TEMP VIEW, since Sluice has no catalog of stored tables');
  const alias = parseTableAlias(cursor);
  cursor.expect('AS');
  return { kind: 'createView', alias, replaces, query: parseQuery(cursor) };
}

export function parseQuery(cursor: Cursor): Query {
  const ctes = cursor.accept('WITH') ? parseCtes(cursor) : [];
  const body = parseSetOperations(cursor, ['UNION', 'EXCEPT', 'MINUS'], () =>
    parseSetOperations(cursor, ['INTERSECT'], () => parseTerm(cursor)),
  );
  const keys = (words: string, parse: (at: Cursor) => Syntax): Syntax[] =>
    cursor.accept(words) ? cursor.list(() => parse(cursor)) : [];
  const clustered = keys('CLUSTER BY', parseSortKey);
  const distributeBy = [
    ...clustered.map((key) => (key.kind === 'order' ? key.operand : key)),
    ...keys('DISTRIBUTE BY', parseExpression),
  ];
  // A whole that is in order is in order within each partition, which is all that SORT BY asks.
  const orderBy = [...clustered, ...keys('ORDER BY', parseSortKey), ...keys('SORT BY', parseSortKey)];
  const limit = cursor.accept('LIMIT') && !cursor.accept('ALL') ? parseExpression(cursor) : undefined;
  return {
    ctes,
    body,
    orderBy,
    distributeBy,
    limit,
    offset: cursor.accept('OFFSET') ? parseExpression(cursor) : undefined,
  };
}

function parseCtes(cursor: Cursor): Query['ctes'] {
  if (cursor.sees('RECURSIVE') && cursor.spelling(1) !== 'AS')
    throw sqlError('UNSUPPORTED_FEATURE', cursor.at, 'Recursive queries are not supported. Loop in your job.');
  const seen: string[] = [];
  return cursor.list(() => {
    const alias = parseTableAlias(cursor);
    if (seen.some((name) => sameName(name, alias.name)))
      throw sqlError('INVALID_ARGUMENT', alias.at, `${quoted(alias.name)} is defined twice.`);
    seen.push(alias.name);
    cursor.accept('AS');
    return { alias, query: cursor.bracketed(() => parseQuery(cursor)) };
  });
}

function parseSetOperations(
  cursor: Cursor,
  words: readonly string[],
  parseOperand: () => Query['body'],
): Query['body'] {
  for (let left = parseOperand(); ;) {
    const [{ at }, word] = [cursor, cursor.oneOf(...words)];
    if (word === undefined) return left;
    const kind = word === 'UNION' ? 'union' : word === 'INTERSECT' ? 'intersect' : 'except';
    left = { kind, at, left, all: cursor.oneOf('ALL', 'DISTINCT') === 'ALL', right: parseOperand() };
  }
}

function parseTerm(cursor: Cursor): Query['body'] {
  const { at } = cursor;
  const from = cursor.accept('FROM') ? parseFrom(cursor) : undefined;
  if (cursor.accept('SELECT')) return parseSelect(cursor, at, from);
  if (from) return from;
  if (cursor.sees('(')) return { kind: 'query', at, query: cursor.bracketed(() => parseQuery(cursor)) };
  if (cursor.sees('VALUES') || cursor.accept('TABLE')) return parseTable(cursor);
  throw cursor.unexpected('SELECT');
}

function parseSelect(cursor: Cursor, at: SqlPosition, leading: Relation | undefined): Select {
  const optional = (keyword: string): Syntax | undefined =>
    cursor.accept(keyword) ? parseExpression(cursor) : undefined;
  const parseWindows = (): [string, WindowSyntax | string] => {
    const name = cursor.name().toLowerCase();
    cursor.expect('AS');
    return [name, parseWindow(cursor)];
  };
  return {
    kind: 'select',
    at,
    distinct: cursor.oneOf('DISTINCT', 'ALL') === 'DISTINCT',
    items: cursor.list(() => parseAliased(cursor)),
    from: leading ?? (cursor.accept('FROM') ? parseFrom(cursor) : undefined),
    where: optional('WHERE'),
    groupBy: cursor.accept('GROUP BY') ? parseGroupBy(cursor) : undefined,
    having: optional('HAVING'),
    windows: new Map(cursor.accept('WINDOW') ? cursor.list(parseWindows) : []),
    qualify: optional('QUALIFY'),
  };
}

type Sets = Syntax[][];

const MAX_GROUPING_SETS = 16_384;

function parseGroupBy(cursor: Cursor): Select['groupBy'] {
  const { at } = cursor;
  if (cursor.accept('ALL')) return 'all';
  const items = cursor.list(() => parseSets(cursor) ?? parseExpression(cursor));
  const plain = items.filter((item): item is Syntax => !Array.isArray(item));
  const suffix = cursor.oneOf('WITH ROLLUP', 'WITH CUBE');
  const listed = suffix
    ? (suffix === 'WITH CUBE' ? cubeOf : rollupOf)(plain)
    : cursor.sees('GROUPING SETS')
      ? parseSets(cursor)
      : undefined;
  if (listed) return { keys: [...plain, ...listed.flat()], sets: listed };
  if (plain.length === items.length) return { keys: plain };
  const choices = items.map((item): Sets => (Array.isArray(item) ? item : [[item]]));
  if (choices.reduce((count, { length }) => count * length, 1) > MAX_GROUPING_SETS)
    throw sqlError(
      'LIMIT_EXCEEDED',
      at,
      `These multiply to more than ${MAX_GROUPING_SETS} grouping sets, which is the limit. List those that you need.`,
    );
  return {
    keys: choices.flat(2),
    sets: choices.reduce((sets, next) => sets.flatMap((set) => next.map((more) => [...set, ...more]))),
  };
}

/** ROLLUP, CUBE or GROUPING SETS, if one comes next. */
function parseSets(cursor: Cursor): Sets | undefined {
  const { at } = cursor;
  const parseSet = (): Syntax[] => {
    const key = cursor.accept('( )') ? callSyntax('struct') : parseExpression(cursor);
    return key.kind === 'call' && key.name === 'struct' ? [...key.args] : [key];
  };
  if (cursor.accept('GROUPING SETS'))
    return cursor.bracketed(() => cursor.list(() => parseSets(cursor) ?? [parseSet()])).flat();
  const word = cursor.spelling(1) === '(' ? cursor.oneOf('ROLLUP', 'CUBE') : undefined;
  const groups = word && cursor.bracketed(() => cursor.list(parseSet));
  return groups && located(at, () => (word === 'CUBE' ? cubeOf : rollupOf)(groups)).map((set) => set.flat());
}
