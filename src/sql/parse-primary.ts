// The expressions that hold no operator at their top.

import { asNamePart } from '../plan/analyzer/resolve-name.js';
import type { Subquery } from '../plan/expression.js';
import { callSyntax, type Syntax } from '../plan/syntax.js';
import { buildQuery } from './build-query.js';
import { Cursor } from './cursor.js';
import { parseCall } from './parse-call.js';
import { parseAliased, parseExpression, parseList } from './parse-expression.js';
import { parseLiteral } from './parse-literal.js';
import { parseQuery } from './parse-query.js';

/** Any other keyword may be the name of a column. */
const NEVER_NAMES: readonly string[] = [
  'FROM',
  'WHERE',
  'WHEN',
  'THEN',
  'ELSE',
  'AND',
  'OR',
  'AS',
  'UNION',
  'HAVING',
  'JOIN',
  'ON',
];

export function parsePrimary(cursor: Cursor): Syntax {
  const simple = cursor.parameter() ?? parseLiteral(cursor) ?? parseLambda(cursor);
  if (simple) return simple;
  if (cursor.accept('*')) return parseStar(cursor, undefined);
  if (seesSubquery(cursor)) return parseSubquery(cursor, 'scalar');
  if (cursor.sees('(')) {
    const items = cursor.bracketed(() => cursor.list(() => parseAliased(cursor, false)));
    return items.length === 1 ? items[0] : { ...callSyntax('struct', ...items), bare: true };
  }
  if (cursor.sees('EXISTS') && seesSubquery(cursor, 1)) {
    cursor.take();
    return parseSubquery(cursor, 'exists');
  }
  if (cursor.accept('CASE')) return parseCase(cursor);
  if (cursor.sees('IDENTIFIER (')) return { kind: 'name', text: parseIdentifier(cursor) };
  if (!cursor.seesName() || NEVER_NAMES.includes(cursor.spelling())) throw cursor.unexpected('an expression');
  return cursor.spelling(1) === '(' ? parseCall(cursor) : parsePath(cursor);
}

/** `IDENTIFIER(:name)`: a name that comes as a value, and so cannot be anything else. */
export function parseIdentifier(cursor: Cursor): string {
  const { at } = cursor;
  cursor.take();
  const given = cursor.bracketed(() => parseExpression(cursor));
  const text = given.kind === 'resolved' ? given.expr.value : given.kind === 'literal' ? given.value : undefined;
  if (typeof text === 'string') return text;
  throw cursor.error('IDENTIFIER takes a string, or a parameter that is one.', at);
}

function parsePath(cursor: Cursor): Syntax {
  const part = (): string => asNamePart(cursor.name());
  let text = part();
  while (cursor.accept('.')) {
    if (cursor.accept('*')) return parseStar(cursor, text);
    text += `.${part()}`;
  }
  return { kind: 'name', text };
}

function parseStar(cursor: Cursor, of: string | undefined): Syntax {
  const excludes = cursor.sees('EXCEPT (') && !seesSubquery(cursor, 1) && cursor.accept('EXCEPT');
  const names = excludes ? parseList(cursor) : [];
  const except = names.map((name) => {
    if (name.kind === 'name') return name.text;
    throw cursor.error('EXCEPT takes the names of columns.', name.at);
  });
  return { kind: 'star', of, except };
}

function parseCase(cursor: Cursor): Syntax {
  const subject = cursor.sees('WHEN') ? undefined : parseExpression(cursor);
  const args: Syntax[] = [];
  cursor.expect('WHEN');
  do {
    const test = parseExpression(cursor);
    cursor.expect('THEN');
    args.push(subject ? { ...callSyntax('=', subject, test), at: test.at } : test, parseExpression(cursor));
  } while (cursor.accept('WHEN'));
  if (cursor.accept('ELSE')) args.push(parseExpression(cursor));
  cursor.expect('END');
  return callSyntax('case', ...args);
}

/** `x -> ...` or `(x, y) -> ...`, if one comes next. */
function parseLambda(cursor: Cursor): Syntax | undefined {
  let last = 1;
  while (cursor.seesName(last) && cursor.spelling(last + 1) === ',') last += 2;
  const several = cursor.sees('(') && cursor.spelling(last + 1) === ')' && cursor.spelling(last + 2) === '->';
  if (!several && cursor.spelling(1) !== '->') return undefined;
  const variables = several ? cursor.names() : [cursor.name()];
  cursor.expect('->');
  return { kind: 'lambda', variables, body: parseExpression(cursor) };
}

/** Whether the bracket `ahead` holds a query. In `((SELECT 1) + 2)` it does not, and in `((SELECT 1) UNION ...)` it does. */
export function seesSubquery(cursor: Cursor, ahead: number = 0): boolean {
  if (cursor.spelling(ahead) !== '(') return false;
  if (['SELECT', 'WITH', 'VALUES', 'TABLE', 'FROM'].includes(cursor.spelling(ahead + 1)))
    return ![',', ')'].includes(cursor.spelling(ahead + 2));
  if (!seesSubquery(cursor, ahead + 1)) return false;
  let after = ahead + 2;
  for (let depth = 1; depth > 0 && cursor.peek(after).kind !== 'end'; after++) {
    depth += Number(cursor.spelling(after) === '(') - Number(cursor.spelling(after) === ')');
  }
  return [')', 'UNION', 'INTERSECT', 'EXCEPT', 'MINUS', 'ORDER', 'LIMIT'].includes(cursor.spelling(after));
}

export function parseSubquery(cursor: Cursor, name: Subquery['name'], operands: readonly Syntax[] = []): Syntax {
  const query = cursor.bracketed(() => parseQuery(cursor));
  return { kind: 'subquery', name, operands, build: (environment) => buildQuery(query, environment) };
}
